about:
  title: EDMD on M5 and Favorita compared
  kind: paper
  order: 1908
# The operators are those of edmd_spectral.yaml and edmd_spectral_favorita.yaml.
comparison_size: ${by_scale:null,45,12}  # Favorita pairs forecast with each kernel; null: all
families: [DAIRY, GROCERY I, BREAD/BAKERY]
