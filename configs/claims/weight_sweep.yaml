- place: Provenance of the hyperparameters
  line: 1391
  claims:
    - {value: validation.least, printed: "1.0001", says: Lowest validation wMAPE over the grid of weights, wmape: true}
    - {value: validation.most, printed: "1.0027", says: Highest validation wMAPE over the grid of weights, wmape: true}
    - {value: validation.range_percent, printed: "0.26", says: Percent range of validation wMAPE over the grid of weights}
- place: Provenance of the hyperparameters
  line: 1392
  claims:
    - {value: default_ties_for_best, printed: "true", says: The default weights tie for the best validation wMAPE, of_cd: true}
- place: Provenance of the hyperparameters
  line: 1393
  claims:
    - {value: test.chosen, printed: "1.0025", says: Test wMAPE with the weights chosen on validation, wmape: true}
    - {value: test.default, printed: "1.0020", says: Test wMAPE with the default weights, wmape: true}
    - {value: chosen_is_worse_on_test, printed: "true", says: The weights chosen on validation test worse than the defaults, of_cd: true}
- place: Provenance of the hyperparameters
  line: 1394
  claims:
    - {value: insensitive, printed: "true", says: Validation wMAPE hardly depends on the two weights, of_cd: true}
