"""The methods that CD is compared with, one family to a file."""
