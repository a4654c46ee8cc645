"""Seeded checks of the results in the paper's theory appendix."""
