# The procedure behind the paper's printed numbers. Each key is a switch: see docs/protocols.md.
name: published
huber_threshold: twice_mad
kernel_estimator: event_windows
gating: receiving
solver: fixed_steps
shock_rule: overall_median
stream_a: linear
clip: false
metric_scales: test_window
safety_stock: fit_sd
simulator_start: test_mean
boosted_refit: false
prophet_time_index: late
patchtst_normalised: false
favorita_span: own
favorita_holidays: all
favorita_shock_rule: channel_median
