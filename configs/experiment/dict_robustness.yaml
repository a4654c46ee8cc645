about:
  title: Non-normality under four dictionaries of observables
  kind: paper
  order: 1817
sample_size: ${by_scale:120,40,12}
seed: 42
categories: [FOODS, HOUSEHOLD, HOBBIES]
replicates: ${by_scale:60,12,4}  # each one refits the operators
edmd:  # as in edmd_spectral.yaml
  delays: 15
  constant: true
  ridge: 1.0
  cutoff: 1.0e-10
  steps: 20
  groups: 40
