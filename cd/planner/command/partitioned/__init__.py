"""`cd-plan forecast --partition-by`: a catalog planned piece by piece on Dask."""
