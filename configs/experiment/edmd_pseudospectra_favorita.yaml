about:
  title: Pseudospectra of the EDMD operators on Favorita
  kind: paper
  order: 1888
  reads: [edmd_spectral_favorita]
# The operators are those of edmd_spectral_favorita.yaml.
panels: [DAIRY, GROCERY I, CLEANING, BREAD/BAKERY]
levels: [1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
grid: ${by_scale:45,22,10}  # steps from the origin to the edge
