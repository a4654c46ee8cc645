_target_: baselines.arima.SARIMAX
about: {label: SARIMAX, family: structural, color: "#AA4499"}
period: 7
max_order: 2
significance: 0.05
max_iterations: 50
