- place: Table favorita
  line: 420
  n: 2669
  claims:
    - {value: tuned_xgboost.series, printed: "2,669", says: Favorita series scored for Tuned XGBoost}
    - {value: tuned_xgboost.wmape.mean, printed: "1.07", says: Mean wMAPE of Tuned XGBoost on Favorita}
    - {value: tuned_xgboost.wmape.sd, printed: "2.33", says: SD of wMAPE of Tuned XGBoost on Favorita}
    - {value: tuned_xgboost.rmse.mean, printed: "4.76", says: Mean RMSE of Tuned XGBoost on Favorita}
    - {value: tuned_xgboost.rmse.sd, printed: "11.28", says: SD of RMSE of Tuned XGBoost on Favorita}
    - {value: tuned_xgboost.variance_ratio.median, printed: "0.0395", says: Median VR of Tuned XGBoost on Favorita, quantity: favorita_xgboost_vr}
    - {value: tuned_xgboost.safety_stock.median, printed: "0.540", says: Median safety stock of Tuned XGBoost on Favorita}
- place: Table favorita
  line: 421
  n: 2681
  claims:
    - {value: cd.series, printed: "2,681", says: Favorita series scored for CD, quantity: favorita_count}
    - {value: cd.wmape.mean, printed: "0.95", says: Mean wMAPE of CD on Favorita}
    - {value: cd.wmape.sd, printed: "0.34", says: SD of wMAPE of CD on Favorita}
    - {value: cd.rmse.mean, printed: "6.35", says: Mean RMSE of CD on Favorita}
    - {value: cd.rmse.sd, printed: "12.90", says: SD of RMSE of CD on Favorita}
    - {value: cd.variance_ratio.median, printed: "0.0072", says: Median VR of CD on Favorita}
    - {value: cd.safety_stock.median, printed: "0.206", says: Median safety stock of CD on Favorita}
- place: Abstract
  line: 54
  n: 2669
  claims:
    - {value: series, printed: "2,845", says: Favorita series evaluated, quantity: favorita_count}
    - {value: cd.variance_ratio.median, tag: abstract, printed: "0.0072", says: Median VR of CD on Favorita, headline: true}
    - {value: tuned_xgboost.variance_ratio.median, tag: abstract, printed: "0.0395", says: Median VR of Tuned XGBoost on Favorita, headline: true}
    - {value: safety_stock.ratio, printed: "0.38", says: CD's median safety stock over Tuned XGBoost's on Favorita, headline: true}
- place: Favorita, mean against median
  line: 427
  n: 2669
  claims:
    - {value: tuned_xgboost.wmape.median, printed: "0.806", says: Median wMAPE of Tuned XGBoost on Favorita}
    - {value: cd.wmape.median, printed: "0.931", says: Median wMAPE of CD on Favorita}
- place: Finding 5
  line: 429
  n: 2669
  claims:
    - {value: variance_ratio.ratio, printed: "5.5", says: Tuned XGBoost's median VR over CD's on Favorita}
    - {value: variance_ratio.win_rate, printed: "74.5", says: Percentage of Favorita series with CD's VR below Tuned XGBoost's, quantity: paired_vr_win_rate}
    - {value: variance_ratio.rank_biserial, printed: "0.61", says: Rank-biserial correlation for VR on Favorita}
    - {value: variance_ratio.p_value, printed: "4.4e-165", says: "Wilcoxon p for VR on Favorita, CD against Tuned XGBoost", limits: [0, 1]}
- place: Conclusion
  line: 474
  n: 2669
  claims:
    - {value: xgboost_lower_wmape, printed: "true", says: "On Favorita, Tuned XGBoost's median wMAPE is below CD's", of_cd: true}
    - {value: cd_lower_order_variance, printed: "true", says: "On Favorita, CD's median order variance is below Tuned XGBoost's", of_cd: true}
