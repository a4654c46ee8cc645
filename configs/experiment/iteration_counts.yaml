about:
  title: Iterations to convergence
  kind: paper
  order: 574
sample_size: ${by_scale:50,12,5}
seed: 42
tolerance: 1.0e-6
max_rounds: 100  # of detrending
max_steps: 50000  # of ISTA and OSQP
