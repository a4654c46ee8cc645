"""The multiplicative factors: known columns, named days and the yearly season."""
