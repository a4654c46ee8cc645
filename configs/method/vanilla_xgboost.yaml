_target_: baselines.boosted.VanillaXGBoost
about: {label: Vanilla XGBoost, family: boosted, color: "#E69F00"}
trees: 200
max_depth: 5
learning_rate: 0.1
seed: 42
