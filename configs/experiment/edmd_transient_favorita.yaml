about:
  title: Transient growth of the EDMD operators on Favorita
  kind: paper
  order: 1896
  reads: [edmd_spectral_favorita]
# The operators are those of edmd_spectral_favorita.yaml.
panels: [DAIRY, GROCERY I, CLEANING, BREAD/BAKERY]
steps_shown: 60
