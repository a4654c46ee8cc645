about:
  title: How often the verdict rule errs, and how often it notices
  kind: audit
  order: 99
  same_for_all_protocols: true
  record: [verdict_rule]
sample_size: ${by_scale:2200,500,30}  # the population that the pairs of samples come from
seed: 42
pool_size: 500  # kernels are pooled over the first series of the draw
methods: [cd, moving_average, seasonal_naive]
metrics: [wmape, variance_ratio, safety_stock, rmsse, holding_cost]
bounded_metrics: [event_fill_rate]
# Series in our sample, and in the one that plays the paper's.
sizes: ${by_scale:[[60,60],[200,200],[1000,1000],[60,2000]],[[30,30],[60,60],[200,200]],[[10,10]]}
# The same, but the rule is not told the second size, as when the paper prints none.
unprinted_sizes: ${by_scale:[[100,100],[100,30]],[[60,60]],[[10,10]]}
trials: ${by_scale:100,20,3}  # for each method and metric
error: 0.3  # the share by which a wrong value is off
