about:
  title: Kernel recovery by cross-correlation and in two stages
  kind: paper
  order: 1607
# The generator of the first falsification test, with seeds counted up from this one.
seed: 42
series: ${by_scale:30,30,4}
days: 500
promotions: 20
noise_sd: 2.0
one_day: {mean: 100, lift: [1.0, 2.0]}  # the control: units a day, and shocks over the baseline
