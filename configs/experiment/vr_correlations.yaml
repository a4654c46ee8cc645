about:
  title: What the Variance Ratio correlates with
  kind: paper
  order: 1768
  reads: [sensitivity]
  again:
    as_sensitivity:
      - experiment.rival=vanilla_xgboost
      - method.cd.pooling=sku
      - experiment.eventfulness_sample=true
      - data.m5_channels=[event]
sample_size: ${by_scale:2000,60,12}
seed: 42
eventfulness_sample: false  # true: the series of `sensitivity` in place of this draw
rival: tuned_xgboost
pool_size: 500  # kernels are pooled over the first series of the draw
