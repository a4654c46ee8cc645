- place: Contributions
  line: 88
  n: 476
  claims:
    - {value: transient_factor.max, printed: "45.9", says: Highest Favorita EDMD growth relative to the spectral prediction}
- place: Appendix EDMD
  line: 1886
  n: 476
  claims:
    - {value: global.transient_factor, printed: "10.2", says: Global Favorita operator's growth relative to the spectral prediction}
    - {value: global.peak_day, printed: "15", says: Lag at which the global Favorita operator's relative growth peaks}
    - {value: bread_bakery.transient_factor, printed: "45.9", says: Favorita bread/bakery growth relative to the spectral prediction}
    - {value: bread_bakery_strongest, printed: "true", says: Bread/bakery has the largest transient factor on Favorita}
