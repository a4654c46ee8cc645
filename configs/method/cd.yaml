# Contextual Deconvolution. docs/paper/method.md explains each setting.
_target_: cd.model.ContextualDeconvolution
about: {label: CD, family: decomposition, color: "#0072B2"}

huber_threshold: ${protocol.huber_threshold}
kernel_estimator: ${protocol.kernel_estimator}
kernel_family: doe
kernel_channels: null
pooling: global
pool_statistic: median
failed_fits: skip
min_events: 2
max_lag: 14
pre_event_window: 30
gating: ${protocol.gating}
operator: causal
solver: ${protocol.solver}
steps: 100
tolerance: 1.0e-8
lambda_smooth: 10.0
lambda_sparse: 8.0
lambda_kernel: 1.0
shock_rule: ${protocol.shock_rule}
stream_a: ${protocol.stream_a}
trend_window: 30
