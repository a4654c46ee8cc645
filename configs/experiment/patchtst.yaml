about:
  title: CD against PatchTST
  cpu_seconds: 4500
  kind: paper
  order: 1420
sample_size: ${by_scale:200,4,2}
seed: 42
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
