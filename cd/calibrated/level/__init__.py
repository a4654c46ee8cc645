"""The level of demand at the forecast origin."""
