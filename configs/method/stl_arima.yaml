_target_: baselines.arima.STLARIMA
about: {label: STL+ARIMA, family: structural, color: "#882255"}
period: 7
max_iterations: 50
