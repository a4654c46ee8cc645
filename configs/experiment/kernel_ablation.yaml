about:
  title: The learned kernel against the impulse kernel
  cpu_seconds: 10
  kind: paper
  order: 1751
  zero_control: true
  again:
    no_snap: ["data.m5_channels=[event]"]
sample_size: ${by_scale:2000,120,30}
pool_size: 500  # the first series of the draw, over which the kernel is pooled
hobbies_from: ${by_scale:4000,240,60}  # the hobbies among this many series
favorita_pairs: ${by_scale:3000,45,24}
seed: 42
