about:
  title: CD against all baselines on M5
  cpu_seconds: 6500
  kind: paper
  order: 345
  zero_control: true
sample_size: ${by_scale:200,60,12}
seed: 42
methods:
  [arimax, ets, prophet_like, dl_ridge, lightgbm, tuned_xgboost, patchtst, cd,
   xgboost_distributed_lag, croston, sba, zero, seasonal_naive, moving_average, cd_calibrated]
slow_methods: [patchtst]
slow_sample_size: ${by_scale:null,4,2}  # null: the whole sample
