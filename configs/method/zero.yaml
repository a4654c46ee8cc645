_target_: baselines.controls.Zero
about: {label: Zero, family: control, color: "#000000"}
