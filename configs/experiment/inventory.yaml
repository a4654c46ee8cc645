about:
  title: Holding and stock-out costs on M5
  kind: paper
  order: 1659
  zero_control: true
  again:
    larger_draw: ["experiment.sample_size=${by_scale:1000,120,24}", "experiment.added_methods=[]"]
sample_size: ${by_scale:100,60,12}
seed: 42
pool_size: 50  # kernels are pooled over the first series of the draw
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
