"""Per-series scores, and their summaries and tests."""
