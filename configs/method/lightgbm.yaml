_target_: baselines.boosted.LightGBM
about: {label: LightGBM, family: boosted, color: "#DDCC77"}
max_trees: 500
learning_rate: 0.05
column_fraction: 0.8
training_fraction: 0.8
patience: 20
refit: ${protocol.boosted_refit}
seed: 42
max_depth: 8
leaves: 31
