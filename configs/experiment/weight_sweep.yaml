about:
  title: The two weights, swept on an inner split
  kind: paper
  order: 1388
  zero_control: true
sample_size: ${by_scale:100,30,12}
seed: 42
lambda_smooth: [1, 3, 10, 30, 100]  # CD's own weights are always added
lambda_sparse: [1, 3, 8, 20, 50]
