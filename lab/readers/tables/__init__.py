"""From a file's bytes to a table of cells. Start with `table.py`."""
