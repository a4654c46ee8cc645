about:
  title: What the Variance Ratio correlates with
  kind: paper
  order: 1768
  again:
    as_sensitivity:
      - experiment.rival=vanilla_xgboost
      - method.cd.pooling=sku
      - experiment.sample_size=${by_scale:500,60,12}
sample_size: ${by_scale:2000,60,12}
seed: 42
rival: tuned_xgboost
pool_size: 500  # kernels are pooled over the first series of the draw
