about:
  title: Stock held against fill rate achieved
  cpu_seconds: 2000
  kind: ours
  order: 3
  same_for_all_protocols: true
  record: [service_frontier, service_frontier_origins]
switches: ${protocols.stated}
sample_size: ${by_scale:3000,60,12}
seed: 42
peer: tuned_xgboost
methods: [cd_calibrated, cd, tuned_xgboost, lightgbm, arimax, ets, prophet_like, dl_ridge, croston, sba, moving_average]
fill_rates: [0.90, 0.95, 0.98]
main_fill_rate: 0.95
# Earlier origins, in horizons before the last. Calibrated CD's constants were chosen on M5's 1 to 13.
windows_back: ${by_scale:[14,15],[14,15],[14]}
methods_at_every_origin: [cd_calibrated, cd, lightgbm, sba, moving_average]  # and the peer
