- place: Appendix EDMD
  line: 1815
  n: 120
  claims:
    - {value: all_non_normal, printed: "true", says: The global M5 operator is non-normal under all four dictionaries, by_construction: true}
    - {value: transient_factor.rises, printed: "true", says: The transient factor rises with each richer dictionary}
    - {value: gap.rises, printed: "true", says: The abscissa gap rises with each richer dictionary}
    - {value: henrici_commutator.rises, printed: "true", says: The Henrici number rises with each richer dictionary, quantity: edmd_henrici_by_dictionary}
    - {value: quadratic.foods.transient_factor, printed: "8.2", says: "Transient factor of M5 foods, quadratic dictionary with a constant", quantity: edmd_m5_factor_min}
    - {value: quadratic.household.transient_factor, printed: "13.1", says: "Transient factor of M5 household, quadratic dictionary with a constant"}
    - {value: quadratic.hobbies.transient_factor, printed: "23.4", says: "Transient factor of M5 hobbies, quadratic dictionary with a constant", quantity: edmd_m5_factor_max}
- place: Table dict_robustness
  line: 1826
  n: 120
  claims:
    - {value: linear.dimension, printed: "16", says: Observables in the linear dictionary, by_construction: true}
    - {value: linear.gap, printed: "0.05", says: "Abscissa gap of the global M5 operator, linear dictionary"}
    - {value: linear.henrici_commutator, printed: "0.09", says: "Henrici number of the global M5 operator, linear dictionary"}
    - {value: linear.transient_factor, printed: "2.4", says: "Transient factor of the global M5 operator, linear dictionary"}
- place: Table dict_robustness
  line: 1827
  n: 120
  claims:
    - {value: quadratic.dimension, printed: "31", says: Observables in the quadratic dictionary, by_construction: true}
    - {value: quadratic.gap, printed: "0.60", says: "Abscissa gap of the global M5 operator, quadratic dictionary"}
    - {value: quadratic.henrici_commutator, printed: "0.17", says: "Henrici number of the global M5 operator, quadratic dictionary"}
    - {value: quadratic.transient_factor, printed: "12.7", says: "Transient factor of the global M5 operator, quadratic dictionary"}
- place: Table dict_robustness
  line: 1828
  n: 120
  claims:
    - {value: full_quadratic.dimension, printed: "136", says: Observables in the full-quadratic dictionary, by_construction: true}
    - {value: full_quadratic.gap, printed: "0.89", says: "Abscissa gap of the global M5 operator, full-quadratic dictionary"}
    - {value: full_quadratic.henrici_commutator, printed: "0.09", says: "Henrici number of the global M5 operator, full-quadratic dictionary", quantity: edmd_henrici_by_dictionary}
    - {value: full_quadratic.transient_factor, printed: "16.3", says: "Transient factor of the global M5 operator, full-quadratic dictionary"}
- place: Table dict_robustness
  line: 1829
  n: 120
  claims:
    - {value: cubic.dimension, printed: "46", says: Observables in the cubic dictionary, by_construction: true}
    - {value: cubic.gap, printed: "41.1", says: "Abscissa gap of the global M5 operator, cubic dictionary"}
    - {value: cubic.henrici_commutator, printed: "1.41", says: "Henrici number of the global M5 operator, cubic dictionary"}
    - {value: cubic.transient_factor, printed: "363", says: "Transient factor of the global M5 operator, cubic dictionary"}
- place: Table dict_robustness
  line: 1829
  n: 120
  claims:
    - {value: cubic.henrici_departure, printed: "1.41", says: Cubic dictionary's Henrici number by the text's definition (at most 1), limits: [0, 1], repeat_of: cubic.henrici_commutator}
