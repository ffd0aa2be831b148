"""Number formats, styles, and the Word, Excel and HTML writers. Nothing here computes a result."""
