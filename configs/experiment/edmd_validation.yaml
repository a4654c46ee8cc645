about:
  title: EDMD kernels against parametric kernels on M5
  cpu_seconds: 50
  kind: paper
  order: 1777
  reads: [edmd_spectral]
  zero_control: true
# The operators are those of edmd_spectral.yaml.
comparison_size: ${by_scale:200,60,12}  # series forecast with each kernel
level: 0.05  # of the Wilcoxon tests
match_margin: 0.1  # "matches": median VR and wMAPE exceed EDMD's by less than this share
smallest_vr_shown: 1.0e-7
