"""Past the paper: Calibrated CD, and new data."""
