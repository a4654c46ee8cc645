about:
  title: Inventory cost as holding gets dearer
  cpu_seconds: 250
  kind: paper
  order: 401
  zero_control: true
sample_size: ${by_scale:1000,60,12}
seed: 42
pool_size: 500  # kernels are pooled over the first series of the draw
lead_time: ${inventory.lead_time}
stockout_cost: ${inventory.stockout_cost}
grid:  # holding cost over stock-out cost
  [0.0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2,
   0.22, 0.24, 0.26, 0.28, 0.3, 0.32, 0.34, 0.36, 0.38, 0.4]
replicates: ${by_scale:2000,200,20}
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
