"""`run-paper`: from the command line to an exit code."""
