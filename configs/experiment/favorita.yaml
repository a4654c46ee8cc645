about:
  title: CD against Tuned XGBoost on Favorita
  cpu_seconds: 700
  kind: paper
  order: 414
  zero_control: true
pairs: ${by_scale:3000,45,12}  # item-store pairs to draw
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
