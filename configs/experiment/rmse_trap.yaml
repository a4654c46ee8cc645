about:
  title: Accuracy against smoothness on one series
  kind: paper
  order: 66
sample_size: ${by_scale:1000,60,12}
seed: 42
pool_size: 500  # kernels are pooled over the first series of the draw
