_target_: baselines.boosted.DistributedLagXGBoost
about: {label: XGBoost-DistributedLag, family: boosted, color: "#997700"}
trees: 200
max_depth: 5
learning_rate: 0.1
seed: 42
