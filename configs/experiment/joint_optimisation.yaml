about:
  title: Two stages against joint optimisation
  kind: paper
  order: 1636
  again:
    no_snap: ["data.m5_channels=[event]"]
sample_size: ${by_scale:50,50,12}
seed: 42
optimiser:
  rounds: 3
  steps: 50  # of each inner decomposition, under the solver fixed_steps
  roughness_penalty: 0.1  # on the kernel's first differences
  largest_weight: 2.0  # of any lag; the least is 0
  tolerance: 1.0e-4  # stop when no lag moves by this much
