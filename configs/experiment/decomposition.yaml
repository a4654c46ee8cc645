about:
  title: The kernel-modulated operator against the true identity
  kind: paper
  order: 1548
sample_size: ${by_scale:20,20,12}
seed: 42
