about:
  title: What the Variance Ratio correlates with
  kind: paper
  order: 1768
sample_size: ${by_scale:2000,60,12}
seed: 42
pool_size: 500  # kernels are pooled over the first series of the draw
