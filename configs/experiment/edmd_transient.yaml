about:
  title: Transient growth of the EDMD operators on M5
  cpu_seconds: 10
  kind: paper
  order: 1842
# The operators are those of edmd_spectral.yaml.
panels: [FOODS, HOUSEHOLD, HOBBIES, global]
steps_shown: 60
