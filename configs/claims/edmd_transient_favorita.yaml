# The text calls 45.9 and 10.2 growth above the spectral prediction; its tables show them as raw norms.
- place: Contributions
  line: 88
  n: 476
  claims:
    - {value: max_norm.max, printed: "45.9", says: Highest peak norm of a Favorita EDMD operator's powers}
- place: Appendix EDMD
  line: 1886
  n: 476
  claims:
    - {value: global.max_norm, printed: "10.2", says: Peak norm of powers of the global Favorita operator}
    - {value: global.peak_day, printed: "15", says: Lag at which the global Favorita operator's relative growth peaks}
    - {value: bread_bakery.max_norm, printed: "45.9", says: Peak norm of powers of the Favorita bread/bakery operator}
    - {value: bread_bakery_strongest, printed: "true", says: Bread/bakery has the largest transient factor on Favorita}
