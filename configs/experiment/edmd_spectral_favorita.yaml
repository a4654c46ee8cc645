about:
  title: Spectra of the EDMD operators on Favorita
  kind: paper
  order: 1862
# Every EDMD result on Favorita takes its operators from these settings.
sample_size: ${by_scale:500,45,24}  # item-store pairs drawn
seed: 42
categories:  # the families that the paper names
  [DAIRY, GROCERY I, BREAD/BAKERY, FROZEN FOODS, BEVERAGES, PRODUCE, DELI, MEATS, EGGS,
   PREPARED FOODS, SCHOOL AND OFFICE SUPPLIES]
rows: [DAIRY, GROCERY I, BREAD/BAKERY, FROZEN FOODS, BEVERAGES, PRODUCE, DELI, MEATS, EGGS]
mild: [DAIRY, FROZEN FOODS, EGGS, MEATS]  # those it calls moderately non-normal
replicates: ${by_scale:100,40,8}  # each one refits the operators
edmd:  # as in edmd_spectral.yaml
  dictionary: quadratic
  delays: 15
  constant: false
  ridge: 0.0
  cutoff: 1.0e-10
  steps: 20
  groups: 100
