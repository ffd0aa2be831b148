"""The Word writer. Content is built as XML text, since python-docx adds table cells in quadratic time."""
