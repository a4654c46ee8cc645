"""From a forecast and the stock to what to order. See docs/planner/orders.md."""
