about:
  title: Spectra of the EDMD operators on M5
  cpu_seconds: 10
  kind: paper
  order: 1797
  again:
    no_snap: ["data.m5_channels=[event]"]
    larger_draw: ["experiments.edmd_spectral.sample_size=${by_scale:2000,240,60}"]
# Every EDMD result on M5 but dict_robustness takes its operators from these settings.
sample_size: ${by_scale:500,120,30}
seed: 42
categories: [FOODS, HOUSEHOLD, HOBBIES]
replicates: ${by_scale:200,40,8}  # each one refits the operators
edmd:
  dictionary: quadratic  # linear, quadratic, full_quadratic or cubic
  delays: 15
  constant: false
  ridge: 0.0
  cutoff: 1.0e-10  # of the largest singular value
  steps: 20  # powers searched for the largest growth
  groups: 100  # the most that a category's series are dealt into, for the bootstrap
