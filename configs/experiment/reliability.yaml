about:
  title: The spread of errors over M5 series
  cpu_seconds: 1500
  kind: paper
  order: 368
  record: [reliability]
  zero_control: true
sample_size: ${by_scale:2000,15,3}  # in each draw
seeds: [1, 2, 3, 42]
pool_size: 500  # kernels are pooled over the first series of each draw
methods:
  [cd, arimax, ets, sba, stl_arima, croston, dl_ridge, lightgbm, vanilla_xgboost, tuned_xgboost,
   prophet_like, zero, seasonal_naive, moving_average, cd_calibrated]
