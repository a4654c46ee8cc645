about:
  title: CD at scale on M5, with category and global kernels
  kind: paper  # paper, audit or ours
  order: 316  # its line in the paper
sample_size: null  # null: every series
seed: 42
