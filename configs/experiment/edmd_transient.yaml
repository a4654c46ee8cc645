about:
  title: Transient growth of the EDMD operators on M5
  cpu_seconds: 10
  kind: paper
  order: 1842
  reads: [edmd_spectral]
  again:
    no_snap: ["data.m5_channels=[event]"]
    larger_draw: ["experiments.edmd_spectral.sample_size=${by_scale:2000,240,60}"]
# The operators are those of edmd_spectral.yaml.
panels: [FOODS, HOUSEHOLD, HOBBIES, global]
steps_shown: 60
