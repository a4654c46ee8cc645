about:
  title: Sensitivity to promotion density
  kind: paper
  order: 1468
  zero_control: true
sample_size: ${by_scale:2000,60,12}
seed: 42
pool_size: 500  # kernels are pooled over the first series of the draw
least_depth: 0.01  # a day counts as discounted above this
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
