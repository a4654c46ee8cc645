# The method as the paper's text defines it. Each key is a switch: see docs/protocols.md.
name: stated
huber_threshold: standard
kernel_estimator: ridge
gating: source
solver: exact
shock_rule: channel_mean
stream_a: linear
clip: true
metric_scales: training
safety_stock: holdout_rmse
simulator_start: warm_up
boosted_refit: true
prophet_time_index: aligned
patchtst_normalised: true
favorita_span: shared
favorita_holidays: by_store
favorita_shock_rule: channel_mean
