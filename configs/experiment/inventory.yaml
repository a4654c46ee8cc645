about:
  title: Holding and stock-out costs on M5
  kind: paper
  order: 1659
sample_size: ${by_scale:100,60,12}
seed: 42
pool_size: 50  # kernels are pooled over the first series of the draw
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
