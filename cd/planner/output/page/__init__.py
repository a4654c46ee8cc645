"""A plan's HTML page."""
