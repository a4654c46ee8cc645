_target_: baselines.global_lightgbm.GlobalLightGBM
about: {label: Global LightGBM, family: peer, color: "#882255"}
trees: 250
learning_rate: 0.08
leaves: 63
tweedie_power: 1.1
max_examples: 1500000
training_days: 1100
seed: 42
