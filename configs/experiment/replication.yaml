about:
  title: The paper's comparison on a table with promotions
  cpu_seconds: 90
  kind: ours
  order: 5
  same_for_all_protocols: true
  record: [replication_statements, replication, replication_pooled]
published_switches: ${protocols.published}
stated_switches: ${protocols.stated}
sample_size: ${by_scale:300,45,12}  # null: every series
seed: 42
added_methods: [zero, seasonal_naive, moving_average, cd_calibrated]
replicates: ${by_scale:1000,200,10}
# As in placebo_calendar.yaml.
placebos: ${by_scale:20,8,2}
shortest_shift: 30
tail_lags: 7
