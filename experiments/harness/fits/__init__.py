"""Fitting a method to many series: in batches, on an engine, through a cache."""
