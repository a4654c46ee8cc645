about:
  title: The five falsification tests
  kind: paper
  order: 1307
  zero_control: true
series: {seed: 42, days: 500, promotions: 20, noise_sd: 4, recovery_noise_sd: 2}
recovery_limit: 30  # percent, as in the text; the authors' code allows 50
converged_solver: exact  # for tests 2, 4 and 5
stratified_size: ${by_scale:30,30,3}
