- place: Appendix EDMD
  line: 1886
  n: 476
  claims:
    - {value: largest_level_crosses, printed: "true", says: The 0.1 pseudospectrum of each Favorita operator shown crosses the unit circle}
    - {value: smallest_level_crosses, printed: "true", says: "Arbitrarily small perturbations (tried: 0.0001) destabilise each Favorita operator shown"}
