"""From a history of sales to a forecast, and the checks on it."""
