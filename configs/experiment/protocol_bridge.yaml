about:
  title: From the published protocol to the stated one, a switch at a time
  kind: audit
  order: 2
  same_for_all_protocols: true
  record: [protocol_bridge]
start: ${protocols.published}
end: ${protocols.stated}
sample_size: ${by_scale:1000,60,12}
pool_size: 500
seed: 42
peer: tuned_xgboost
# In the order in which they are flipped. The other switches do not touch CD on M5.
switches:
  - solver
  - clip
  - huber_threshold
  - kernel_estimator
  - gating
  - shock_rule
  - metric_scales
  - undefined_metrics
  - safety_stock
  - simulator_start
