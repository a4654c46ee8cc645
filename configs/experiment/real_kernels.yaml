about:
  title: Measured responses to events, by M5 category
  kind: paper
  order: 1735
sample_size: ${by_scale:500,120,30}
seed: 42
categories: [foods, household, hobbies]
tail_from: 8  # the first lag that counts as the tail
