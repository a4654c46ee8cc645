"""Holding the paper's printed numbers against ours: claims, verdicts and causes."""
