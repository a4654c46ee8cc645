- place: Abstract
  line: 54
  n: 500
  claims:
    - {value: all_non_normal, printed: "true", says: The operators that EDMD learns on M5 are non-normal, by_construction: true}
- place: Non-normality problem
  line: 160
  n: 500
  claims:
    - {value: gap.max, tag: method, printed: "1.40", says: Largest abscissa gap of an M5 EDMD operator}
    - {value: beyond_shuffled, printed: "true", says: The global M5 operator is further from normal than that of shuffled demand, headline: true, conclusion: "The dynamics of demand make the learned operator more non-normal"}
- place: Appendix EDMD
  line: 1787
  n: 500
  claims:
    - {value: foods.series, printed: "249", says: Foods series behind the M5 EDMD operator}
    - {value: foods.thousand_days, printed: "473", says: Thousands of transitions behind the M5 foods operator}
- place: Appendix EDMD
  line: 1789
  n: 500
  claims:
    - {value: all_stable, printed: "true", says: Every M5 EDMD operator has spectral radius below 1}
- place: Appendix EDMD
  line: 1793
  n: 500
  claims:
    - {value: gap.min, printed: "0.59", says: Smallest abscissa gap of an M5 EDMD operator}
    - {value: gap.max, printed: "1.40", says: Largest abscissa gap of an M5 EDMD operator}
    - {value: henrici_commutator.min, printed: "0.17", says: "Lowest Henrici number on M5, commutator form"}
    - {value: henrici_commutator.max, printed: "0.57", says: "Highest Henrici number on M5, commutator form"}
- place: Appendix EDMD
  line: 1795
  n: 500
  claims:
    - {value: henrici_departure.min, printed: "0.17", says: "Lowest Henrici number on M5, as the text defines it", limits: [0, 1]}
    - {value: henrici_departure.max, printed: "0.57", says: "Highest Henrici number on M5, as the text defines it", limits: [0, 1]}
- place: Table edmd_spectral
  line: 1805
  n: 500
  claims:
    - {value: foods.radius, printed: "0.983", says: Spectral radius of the M5 foods EDMD operator}
    - {value: foods.abscissa, printed: "0.983", says: Spectral abscissa of the M5 foods EDMD operator}
    - {value: foods.numerical_abscissa, printed: "1.940", says: Numerical abscissa of the M5 foods EDMD operator}
    - {value: foods.gap, printed: "0.957", says: Abscissa gap of the M5 foods EDMD operator}
- place: Table edmd_spectral
  line: 1806
  n: 500
  claims:
    - {value: household.radius, printed: "0.978", says: Spectral radius of the M5 household EDMD operator}
    - {value: household.abscissa, printed: "0.978", says: Spectral abscissa of the M5 household EDMD operator}
    - {value: household.numerical_abscissa, printed: "1.573", says: Numerical abscissa of the M5 household EDMD operator}
    - {value: household.gap, printed: "0.594", says: Abscissa gap of the M5 household EDMD operator}
- place: Table edmd_spectral
  line: 1807
  n: 500
  claims:
    - {value: hobbies.radius, printed: "0.970", says: Spectral radius of the M5 hobbies EDMD operator}
    - {value: hobbies.abscissa, printed: "0.970", says: Spectral abscissa of the M5 hobbies EDMD operator}
    - {value: hobbies.numerical_abscissa, printed: "2.365", says: Numerical abscissa of the M5 hobbies EDMD operator}
    - {value: hobbies.gap, printed: "1.395", says: Abscissa gap of the M5 hobbies EDMD operator}
- place: Table edmd_spectral
  line: 1808
  n: 500
  claims:
    - {value: global.radius, printed: "0.979", says: Spectral radius of the M5 global EDMD operator}
    - {value: global.abscissa, printed: "0.979", says: Spectral abscissa of the M5 global EDMD operator}
    - {value: global.numerical_abscissa, printed: "1.656", says: Numerical abscissa of the M5 global EDMD operator}
    - {value: global.gap, printed: "0.677", says: Abscissa gap of the M5 global EDMD operator}
