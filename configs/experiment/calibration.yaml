about:
  title: Calibrated CD's accuracy, volume and quantile coverage
  cpu_seconds: 120
  kind: ours
  order: 2
  same_for_all_protocols: true
  record: [calibration, coverage]
switches: ${protocols.stated}
sample_size: ${by_scale:3000,60,12}
seed: 42
peer: tuned_xgboost
others: [cd, moving_average, seasonal_naive]
origins: ${by_scale:6,3,2}  # for coverage, each one horizon before the last
levels: [0.5, 0.8, 0.95]
