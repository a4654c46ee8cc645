- place: Figure favorita_vr, caption
  line: 1644
  n: 2669
  claims:
    - {value: paired_series, printed: "2,669", says: Favorita series with a VR for both methods}
    - {value: win_rate, printed: "74.5", says: Percentage of Favorita series with CD's VR below Tuned XGBoost's, quantity: vr_losses_favorita}
    - {value: cd.median, printed: "0.0072", says: Median VR of CD on the paired Favorita series}
    - {value: tuned_xgboost.median, printed: "0.0395", says: Median VR of Tuned XGBoost on the paired Favorita series}
    - {value: ratio, printed: "5.5", says: "Tuned XGBoost's median VR over CD's, paired Favorita series"}
    - {value: cd.share_high, printed: "8.4", says: Percentage of Favorita series with CD's VR above 0.1, kind: rate}
    - {value: tuned_xgboost.share_high, printed: "30.9", says: Percentage of Favorita series with Tuned XGBoost's VR above 0.1, kind: rate}
