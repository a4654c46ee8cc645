about:
  title: CD on synthetic series, by volume
  kind: paper
  order: 1293
  zero_control: true
seed: 42
series_per_stratum: ${by_scale:30,30,4}
mean_demand: {low: [1, 5], medium: [5, 20], high: [20, 100]}  # units a day, drawn uniformly
days: 730
promotions: 12
lift: [1.0, 2.0]  # a promotion's shock, as a multiple of the baseline
authors_size: ${by_scale:30,30,3}  # their stratified set, all strata together
