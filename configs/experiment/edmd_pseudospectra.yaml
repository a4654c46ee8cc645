about:
  title: Pseudospectra of the EDMD operators on M5
  kind: paper
  order: 1834
  reads: [edmd_spectral]
# The operators are those of edmd_spectral.yaml.
panels: [FOODS, HOUSEHOLD, HOBBIES, global]
levels: [1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
grid: ${by_scale:45,22,10}  # steps from the origin to the edge
