"""What a forecast does to orders, stock and cost."""
