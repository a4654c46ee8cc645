about:
  title: The M5 competition's score
  cpu_seconds: 400
  kind: ours
  order: 1
  same_for_all_protocols: true
  record: [m5_benchmark]
switches: ${protocols.stated}
published_switches: ${protocols.published}
sample_size: ${by_scale:null,1000,30}  # null: every series
seed: 42
earlier_origins: ${by_scale:3,1,1}  # each one horizon before the last
methods: [cd_calibrated, global_lightgbm, cd, moving_average, seasonal_naive, zero]
