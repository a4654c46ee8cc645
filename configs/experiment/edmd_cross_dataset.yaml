about:
  title: EDMD on M5 and Favorita compared
  kind: paper
  order: 1908
  reads: [edmd_spectral, edmd_spectral_favorita, edmd_validation]
  again:
    no_snap: ["data.m5_channels=[event]"]
    larger_draw: ["experiments.edmd_spectral.sample_size=${by_scale:2000,240,60}"]
# The operators are those of edmd_spectral.yaml and edmd_spectral_favorita.yaml.
comparison_size: ${by_scale:null,45,12}  # Favorita pairs forecast with each kernel; null: all
families: [DAIRY, GROCERY I, BREAD/BAKERY]
