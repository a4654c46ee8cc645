"""Showing results: the page, the gathered LaTeX, the terminal summary and the record."""
