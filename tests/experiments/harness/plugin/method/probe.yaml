_target_: probe_method.Probe
about: {label: "<b>A&B 50%</b>", family: control, color: "#555555"}
days: 28
factor: 1.0
pause: 0.0
fault: ""
victim: -1
