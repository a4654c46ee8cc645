# Line 88 calls its range growth above the spectral prediction; line 1813 shows it to be the raw norm.
- place: Contributions
  line: 88
  n: 500
  claims:
    - {value: max_norm.min, tag: contributions, printed: "7", says: Lowest peak norm of an M5 EDMD operator's powers, quantity: edmd_m5_factor_min}
    - {value: max_norm.max, tag: contributions, printed: "12", says: Highest peak norm of an M5 EDMD operator's powers, headline: true, quantity: edmd_m5_factor_max}
- place: Appendix EDMD
  line: 1795
  n: 500
  claims:
    - {value: max_norm.min, tag: remark, printed: "7", says: Lowest peak norm of an M5 EDMD operator's powers}
    - {value: max_norm.max, tag: remark, printed: "12", says: Highest peak norm of an M5 EDMD operator's powers}
- place: Appendix EDMD
  line: 1813
  n: 500
  claims:
    - {value: max_norm.min, printed: "7.4", says: Lowest peak norm of an M5 EDMD operator's powers}
    - {value: max_norm.max, printed: "11.6", says: Highest peak norm of an M5 EDMD operator's powers}
    - {value: transient_factor.min, printed: "~10", says: Lowest M5 EDMD growth relative to the spectral prediction, quantity: edmd_m5_factor_min}
    - {value: transient_factor.max, printed: "~15", says: Highest M5 EDMD growth relative to the spectral prediction, quantity: edmd_m5_factor_max}
- place: Figure edmd_transient
  line: 1845
  n: 500
  claims:
    - {value: hobbies_strongest, printed: "true", says: Hobbies has the largest transient factor on M5}
