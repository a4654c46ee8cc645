about:
  title: The settings of this run
  kind: paper
  order: 1354
