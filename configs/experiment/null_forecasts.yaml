about:
  title: Zero and shrunken forecasts, through the paper's metrics
  kind: audit
  order: 3
  record: [null_forecasts]
sample_size: ${experiments.cost_ratio.sample_size}
pool_size: ${experiments.cost_ratio.pool_size}
seed: 42
peer: tuned_xgboost
shrink: 0.1  # the share of the moving average that the shrunken one forecasts
grid: ${experiments.cost_ratio.grid}
