defaults:
  - local

name: dask
address: null  # a scheduler such as tcp://host:8786; null: start a local cluster
