"""One module for each `type:` of figure."""
