about:
  title: The sample behind each result
  kind: paper
  order: 281
design_matrix: {days: 1941, channels: 5}  # the case for which the paper gives its size
