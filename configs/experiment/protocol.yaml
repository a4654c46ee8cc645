about:
  title: The sample behind each result
  kind: paper
  order: 281
  reads: [
    scale_validation, paired_comparison, structural_baselines, patchtst, cost_ratio, favorita,
    promo_density, reliability, inventory, structural_baselines_favorita, sensitivity, sarimax,
  ]
design_matrix: {days: 1941, channels: 5}  # the case for which the paper gives its size
