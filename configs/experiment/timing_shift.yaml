about:
  title: CD with its events shifted in time
  kind: paper
  order: 1523
  zero_control: true
  again:
    in_sample: ["data.m5_channels=[event]", experiment.in_sample=true]
sample_size: ${by_scale:50,50,12}
seed: 42
days: [1, 2, 3]  # each is tried later and earlier
in_sample: false  # true: score the fit to the training days in place of the forecast
