about:
  title: The kernel families
  kind: paper
  order: 170
  same_for_all_protocols: true
lags: [1, 3, 7]  # at which the examples are shown
examples:
  impulse: {}
  exponential: {tau: 2}
  doe: {alpha: 1, beta: 0.6, tau1: 2, tau2: 5}
  gamma: {shape: 2, tau: 2}
