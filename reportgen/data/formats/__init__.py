"""A reader for each kind of data file. `reportgen.data.files` chooses among them."""
