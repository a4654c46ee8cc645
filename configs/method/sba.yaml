_target_: baselines.intermittent.SBA
about: {label: SBA, family: intermittent, color: "#225522"}
smoothing: 0.1
