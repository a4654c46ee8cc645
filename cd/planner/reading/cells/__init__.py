"""From a cell to a number, a date or a name."""
