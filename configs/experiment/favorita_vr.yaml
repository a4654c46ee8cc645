about:
  title: The distribution of the Variance Ratio on Favorita
  kind: paper
  order: 1645
pairs: ${experiments.favorita.pairs}
