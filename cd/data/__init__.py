"""Data sets and their file readers."""
