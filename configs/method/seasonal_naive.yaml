_target_: baselines.controls.SeasonalNaive
about: {label: Seasonal naive, family: control, color: "#999999"}
period: 7
