"""From bytes to a table of cells: archives, encodings, CSV, workbooks, the header."""
