_target_: baselines.boosted.TunedXGBoost
about: {label: Tuned XGBoost, family: boosted, color: "#D55E00"}
max_trees: 500
learning_rate: 0.05
column_fraction: 0.8
training_fraction: 0.8
patience: 20
refit: ${protocol.boosted_refit}
seed: 42
max_depth: 6
row_fraction: 0.8
