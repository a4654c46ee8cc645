_target_: baselines.patchtst.PatchTST
about: {label: PatchTST, family: deep, color: "#EE3377"}
context: 56
patch: 14
stride: 7
width: 64
layers: 2
heads: 4
feed_forward: 256
dropout: 0.1
learning_rate: 0.001
max_steps: 100
patience: 15
training_fraction: 0.8
normalised: ${protocol.patchtst_normalised}
seed: 42
