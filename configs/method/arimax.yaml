_target_: baselines.arima.ARIMAX
about: {label: ARIMAX, family: structural, color: "#332288"}
max_iterations: 50
