about:
  title: The theorems by simulation, and their assumptions at the default weights
  kind: paper
  order: 606
seed: 42
trials: ${by_scale:200,200,8}
recovery:  # the lemma, Theorems 1 and 2, and the corollary
  days: 365
  events: 16
  least_gap: 10  # days; shorter than the kernel, so responses can overlap
  shocks: 4  # the other event days carry none
  shock_margin: 2.0  # a shock's size over Theorem 1's beta-min threshold
  level: 100.0
  season: {days: 90, amplitude: 10.0}
  noise_sd: 1.0
  kernel_error: 0.001  # Theorem 2: the L2 error of a kernel of norm 1
ridge:
  days: 1900
  event_rate: 0.1
  lift: 10.0
  noise_sd: 1.0
  detrending_error: 0.1  # B: the root mean square of a weekly wave
  failure_probability: 0.05
pooling:
  series: 400
  tau: 0.25
  heterogeneity: 0.05  # the SD of the true kernels, lag by lag
  noise_sd: 0.2
# The assumptions at the default weights.
synthetic:
  series: ${by_scale:30,30,3}
  noise_sd: 4.0
sample_size: ${by_scale:50,12,4}
