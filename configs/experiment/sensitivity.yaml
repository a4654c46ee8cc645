about:
  title: Sensitivity to eventfulness
  kind: paper
  order: 1436
  again:
    joined: [experiment.joined=true]
batches: ${by_scale:5,1,1}  # with the seeds seed, seed + 1000, ...
batch_size: ${by_scale:100,60,12}
seed: 42
joined: false  # true: only the values, with rows repeated as in the authors' table
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
