about:
  title: Where CD has the higher Variance Ratio
  kind: paper
  order: 440
sample_size: ${by_scale:200,60,12}
seed: 42
pairs: ${experiments.favorita.pairs}
