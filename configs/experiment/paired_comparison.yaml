about:
  title: CD against XGBoost, series by series
  cpu_seconds: 600
  kind: paper
  order: 334
  zero_control: true
sample_size: ${by_scale:2000,60,12}
seed: 42
pool_size: 500  # kernels are pooled over the first series of the draw
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
