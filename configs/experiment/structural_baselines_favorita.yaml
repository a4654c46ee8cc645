about:
  title: CD against structural baselines on Favorita
  cpu_seconds: 50
  kind: paper
  order: 1706
  zero_control: true
pairs: ${by_scale:97,45,12}  # item-store pairs to draw
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
