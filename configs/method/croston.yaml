_target_: baselines.intermittent.Croston
about: {label: Croston, family: intermittent, color: "#999933"}
smoothing: 0.1
