- place: Abstract
  line: 54
  n: 200
  claims:
    - {value: parametric_matches, printed: "true", says: Parametric kernels match EDMD's median VR and wMAPE on M5, headline: true, of_cd: true}
- place: Figure edmd_validation
  line: 1780
  n: 200
  claims:
    - {value: parametric_lower_on_average, printed: "true", says: Parametric kernels give lower mean VR than EDMD's on M5, of_cd: true}
- place: Appendix EDMD
  line: 1791
  n: 500
  claims:
    - {value: edmd_peaks_at_lag_0, printed: "true", says: Every M5 EDMD kernel peaks at lag 0}
    - {value: edmd_more_gradual, printed: "true", says: Every M5 EDMD kernel decays more gradually than the median parametric one}
- place: Appendix EDMD
  line: 1795
  n: 500
  claims:
    - {value: parametric_more_normal, printed: "true", says: The parametric operator's Henrici number is below every M5 EDMD operator's}
- place: Appendix EDMD
  line: 1850
  n: 200
  claims:
    - {value: cd_parametric.variance_ratio, printed: "0.0006", says: Median VR on M5 with own parametric kernels}
    - {value: cd_parametric.wmape, printed: "1.010", says: Median wMAPE on M5 with own parametric kernels}
    - {value: cd_edmd_category.variance_ratio, printed: "0.0006", says: Median VR on M5 with category EDMD kernels}
    - {value: cd_edmd_category.wmape, printed: "1.010", says: Median wMAPE on M5 with category EDMD kernels}
    - {value: cd_edmd_global.variance_ratio, printed: "0.0006", says: Median VR on M5 with the global EDMD kernel, quantity: edmd_global_vr_m5}
    - {value: cd_edmd_global.wmape, printed: "1.010", says: Median wMAPE on M5 with the global EDMD kernel, quantity: edmd_global_wmape_m5}
    - {value: cd_edmd_category.p, printed: "0.06", says: "Wilcoxon p, parametric against category EDMD VR on M5", limits: [0, 1]}
    - {value: cd_edmd_global.p, printed: "0.12", says: "Wilcoxon p, parametric against global EDMD VR on M5", quantity: edmd_against_parametric_m5, limits: [0, 1]}
    - {value: indistinguishable, printed: "true", says: Parametric and EDMD kernels' VR do not differ significantly on M5, quantity: edmd_against_parametric_m5, of_cd: true}
    - {value: tuned_xgboost.variance_ratio, printed: "0.013", says: Median VR of Tuned XGBoost on the EDMD comparison's M5 series}
    - {value: below_boosted, printed: "true", says: Parametric and EDMD kernels both give lower VR than Tuned XGBoost, of_cd: true}
- place: Appendix EDMD
  line: 1906
  n: 200
  claims:
    - {value: parametric_lower, printed: "true", says: Parametric kernels give lower median VR than EDMD's on M5, quantity: edmd_against_parametric_m5, of_cd: true}
    - {value: closer_than_boosted, printed: "true", says: "On M5, EDMD's VR is nearer the parametric kernel's than XGBoost's", of_cd: true}
