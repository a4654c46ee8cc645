- place: Appendix EDMD
  line: 1793
  n: 500
  claims:
    - {value: largest_level_crosses, printed: "true", says: The 0.1 pseudospectrum of every M5 operator crosses the unit circle}
    - {value: smallest_level_crosses, printed: "true", says: "Arbitrarily small perturbations (tried: 0.0001) destabilise every M5 operator"}
