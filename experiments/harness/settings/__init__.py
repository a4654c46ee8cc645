"""Composing and checking Hydra's configs."""
