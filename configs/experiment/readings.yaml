about:
  title: The paper's conclusions under each reading of its text
  cpu_seconds: 1400
  kind: audit
  order: 0
  same_for_all_protocols: true
  record: [readings_conclusions, readings_ranges]
switches: ${protocols.stated}
sample_size: ${experiments.paired_comparison.sample_size}
pool_size: ${experiments.paired_comparison.pool_size}
seed: 42
# Each pair of entries is a reading, and the first two are ours. A trend's window follows the slash.
stream_a: [linear/30, least_squares/30, least_squares/180, flat, holt_winters, seasonal_naive]
safety_stock: [holdout_rmse, lead_time_forecast_sd, lead_time_fit_sd, fit_sd]
featured_category: hobbies
featured_from: ${experiments.kernel_ablation.hobbies_from}
grid: ${experiments.cost_ratio.grid}
replicates: ${by_scale:400,100,10}
