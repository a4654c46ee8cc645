about:
  title: The two-stream architecture
  kind: paper
  order: 1584
  same_for_all_protocols: true
