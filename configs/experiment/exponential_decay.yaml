about:
  title: Pure exponential decay against the signed kernel
  kind: paper
  order: 1631
sample_size: ${by_scale:200,60,12}
seed: 42
