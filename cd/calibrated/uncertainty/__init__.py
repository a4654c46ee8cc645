"""The distribution of demand around the forecast."""
