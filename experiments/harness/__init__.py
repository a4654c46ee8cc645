"""Running, caching, verifying and reporting experiments."""
