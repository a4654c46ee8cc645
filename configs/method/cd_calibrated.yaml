_target_: cd.calibrated.CalibratedCD
about: {label: Calibrated CD, family: ours, color: "#009E73"}
groups: []
