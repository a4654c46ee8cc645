"""The data sets of a run, and the samples drawn from them."""
