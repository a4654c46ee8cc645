- place: Table calendar_noise
  line: 1500
  n: 50
  claims:
    - {value: removed_0.wmape.mean, printed: "1.03", says: "Mean wMAPE, CD with the full calendar", quantity: cd_wmape_50_clean}
    - {value: removed_0.wmape.sd, printed: "0.17", says: "SD of wMAPE, CD with the full calendar"}
    - {value: removed_0.variance_ratio.mean, printed: "0.0043", says: "Mean VR, CD with the full calendar", quantity: cd_vr_50_clean}
    - {value: removed_0.variance_ratio.sd, printed: "0.012", says: "SD of VR, CD with the full calendar"}
- place: Table calendar_noise
  line: 1501
  n: 50
  claims:
    - {value: removed_25.wmape.mean, printed: "1.05", says: "Mean wMAPE, CD with 25% of events removed"}
    - {value: removed_25.wmape.sd, printed: "0.24", says: "SD of wMAPE, CD with 25% of events removed"}
    - {value: removed_25.variance_ratio.mean, printed: "0.0057", says: "Mean VR, CD with 25% of events removed"}
    - {value: removed_25.variance_ratio.sd, printed: "0.015", says: "SD of VR, CD with 25% of events removed"}
- place: Table calendar_noise
  line: 1502
  n: 50
  claims:
    - {value: removed_50.wmape.mean, printed: "1.06", says: "Mean wMAPE, CD with 50% of events removed", quantity: cd_wmape_corrupted}
    - {value: removed_50.wmape.sd, printed: "0.24", says: "SD of wMAPE, CD with 50% of events removed"}
    - {value: removed_50.variance_ratio.mean, printed: "0.0083", says: "Mean VR, CD with 50% of events removed"}
    - {value: removed_50.variance_ratio.sd, printed: "0.027", says: "SD of VR, CD with 50% of events removed"}
- place: Table calendar_noise
  line: 1503
  n: 50
  claims:
    - {value: removed_75.wmape.mean, printed: "1.09", says: "Mean wMAPE, CD with 75% of events removed"}
    - {value: removed_75.wmape.sd, printed: "0.31", says: "SD of wMAPE, CD with 75% of events removed"}
    - {value: removed_75.variance_ratio.mean, printed: "0.0076", says: "Mean VR, CD with 75% of events removed"}
    - {value: removed_75.variance_ratio.sd, printed: "0.012", says: "SD of VR, CD with 75% of events removed"}
- place: Table calendar_noise
  line: 1504
  n: 50
  claims:
    - {value: removed_100.wmape.mean, printed: "1.24", says: "Mean wMAPE, CD with 100% of events removed"}
    - {value: removed_100.wmape.sd, printed: "0.59", says: "SD of wMAPE, CD with 100% of events removed"}
    - {value: removed_100.variance_ratio.mean, printed: "0.013", says: "Mean VR, CD with 100% of events removed"}
    - {value: removed_100.variance_ratio.sd, printed: "0.017", says: "SD of VR, CD with 100% of events removed"}
- place: Table calendar_noise
  line: 1506
  n: 50
  claims:
    - {value: vanilla_xgboost.wmape.mean, printed: "1.67", says: "Mean wMAPE, Vanilla XGBoost with the full calendar"}
    - {value: vanilla_xgboost.wmape.sd, printed: "1.34", says: "SD of wMAPE, Vanilla XGBoost with the full calendar"}
    - {value: vanilla_xgboost.variance_ratio.mean, printed: "0.65", says: "Mean VR, Vanilla XGBoost with the full calendar"}
    - {value: vanilla_xgboost.variance_ratio.sd, printed: "0.78", says: "SD of VR, Vanilla XGBoost with the full calendar"}
- place: Table calendar_noise
  line: 1507
  n: 50
  claims:
    - {value: tuned_xgboost.wmape.mean, printed: "1.28", says: "Mean wMAPE, Tuned XGBoost with the full calendar"}
    - {value: tuned_xgboost.wmape.sd, printed: "0.62", says: "SD of wMAPE, Tuned XGBoost with the full calendar"}
    - {value: tuned_xgboost.variance_ratio.mean, printed: "0.054", says: "Mean VR, Tuned XGBoost with the full calendar"}
    - {value: tuned_xgboost.variance_ratio.sd, printed: "0.13", says: "SD of VR, Tuned XGBoost with the full calendar"}
- place: Appendix degradation
  line: 1512
  n: 50
  claims:
    - {value: removed_50.wmape.rise, printed: "0.03", says: Rise in CD's mean wMAPE with half the events removed, limits: [-.inf, .inf]}
    - {value: removed_50.variance_ratio.rise, printed: "0.004", says: Rise in CD's mean VR with half the events removed, limits: [-.inf, .inf]}
    - {value: two_orders_below_vanilla, printed: "true", says: "Without events, CD's VR is about two orders below Vanilla XGBoost's", of_cd: true}
    - {value: calendar_helps, printed: "true", says: The calendar lowers CD's mean wMAPE and VR, of_cd: true}
