about:
  title: How far the response to an event reaches
  kind: paper
  order: 192
sample_size: ${by_scale:500,120,30}
seed: 42
categories: [foods, household, hobbies]
max_lag: 28
min_events: 3
threshold: 0.1  # of the response at lag 0
