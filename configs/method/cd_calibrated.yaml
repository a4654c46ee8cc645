_target_: cd.calibrated.CalibratedCD
about: {label: Calibrated CD, family: ours, color: "#009E73"}
groups: []
carry_over_days: 7
month_harmonics: 4
days_before_holiday: 3
days_after_holiday: 1
effect_memory_days: 1500.0
baseline_memory_days: 21.0
shock_threshold: 4.0
yearly: true
group_correction: true
