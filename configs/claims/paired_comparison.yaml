- place: Abstract
  line: 54
  n: 2000
  claims:
    - {value: tuned_xgboost.variance_ratio.median, printed: "0.0135", says: Median VR of Tuned XGBoost on M5, headline: true}
    - {value: safety_stock.ratio, printed: "0.16", says: CD's median safety stock over Tuned XGBoost's on M5, headline: true, conclusion: "CD needs a fraction of Tuned XGBoost's safety stock"}
- place: Contributions
  line: 86
  n: 2000
  claims:
    - {value: variance_ratio.win_rate, printed: "~74", says: Percentage of series with CD's VR below Tuned XGBoost's, quantity: paired_vr_win_rate}
- place: Finding 1
  line: 334
  n: 2000
  claims:
    - {value: vanilla_xgboost.variance_ratio.median, printed: "0.36", says: Median VR of Vanilla XGBoost on M5}
    - {value: vanilla_two_orders_higher, printed: "true", says: Vanilla XGBoost's median VR is over 100 times CD's, of_cd: true}
    - {value: tuned_xgboost.wmape.median, printed: "1.14", says: "Median wMAPE of Tuned XGBoost on 2,000 M5 series"}
    - {value: variance_ratio.ratio, printed: "21", says: Tuned XGBoost's median VR over CD's on M5}
    - {value: cd.variance_ratio.median, printed: "0.0006", says: "Median VR of CD on 2,000 M5 series", quantity: cd_median_vr_m5}
    - {value: variance_ratio.win_rate, tag: finding_1, printed: "86.1", says: Percentage of M5 series with CD's VR below Tuned XGBoost's, quantity: paired_vr_win_rate, headline: true, conclusion: "CD's forecast varies less than Tuned XGBoost's on most series"}
    - {value: safety_stock.win_rate, printed: "90.0", says: "Percentage of 2,000 M5 series with less safety stock under CD"}
    - {value: series, printed: "2,000", says: M5 series in the comparison that cites the eventfulness appendix, quantity: eventfulness_sample, by_construction: true}
- place: Finding 2
  line: 389
  n: 2000
  claims:
    - {value: wmape.win_rate, printed: "58", says: Percentage of M5 series with CD's wMAPE below Tuned XGBoost's, quantity: wmape_win_rate_m5}
    - {value: wmape.effect_size, printed: "0.58", says: "Common-language effect size for wMAPE, CD against Tuned XGBoost", kind: rate, limits: [0, 1]}
    - {value: wmape.p_value, printed: "3e-36", says: "Wilcoxon p for wMAPE, CD against Tuned XGBoost", limits: [0, 1]}
- place: Finding 4a
  line: 393
  n: 2000
  claims:
    - {value: variance_ratio.win_rate, tag: finding_4a, printed: "86.1", says: Percentage of M5 series with CD's VR below Tuned XGBoost's, quantity: vr_losses_m5}
    - {value: variance_ratio.median_difference, printed: "-0.013", says: Median of CD's VR minus Tuned XGBoost's on M5}
    - {value: variance_ratio.p_value, printed: "<1e-100", says: "Wilcoxon p for VR on M5, CD against Tuned XGBoost", limits: [0, 1]}
