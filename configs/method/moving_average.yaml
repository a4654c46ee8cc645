_target_: baselines.controls.MovingAverage
about: {label: Moving average, family: control, color: "#555555"}
window: 56
scale: 1.0
