"""What the methods run on: compiled code, threads, whole-file writes, digests, Dask."""
