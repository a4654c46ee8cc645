about:
  title: Own, category, global and adaptive kernels
  kind: paper
  order: 1683
  zero_control: true
  again:
    no_snap: ["data.m5_channels=[event]"]
sample_size: ${by_scale:200,60,12}
seed: 42
