about:
  title: A seasonal ARIMA with selected orders
  cpu_seconds: 450
  kind: paper
  order: 1398
sample_size: ${by_scale:300,4,2}
seed: 42
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
