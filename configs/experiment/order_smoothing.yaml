about:
  title: Stable orders from the policy, without under-forecasting
  kind: ours
  order: 4
  same_for_all_protocols: true
  record: [order_smoothing]
switches: ${protocols.stated}
sample_size: ${by_scale:3000,60,12}
seed: 42
methods: [cd_calibrated, cd, tuned_xgboost]
gains: [1.0, 0.7, 0.5, 0.3, 0.2, 0.1]
featured_gain: 0.3
