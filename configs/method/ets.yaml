_target_: baselines.ets.ETS
about: {label: ETS + cov., family: structural, color: "#56B4E9"}
period: 7
penalty: 1.0
