about:
  title: A non-causal operator on M5
  kind: paper
  order: 1626
  zero_control: true
sample_size: ${by_scale:200,60,12}
seed: 42
