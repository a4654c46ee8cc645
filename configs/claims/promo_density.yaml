- place: Table promo_density
  line: 1476
  n: 2000
  claims:
    - {value: low.series, printed: "633", says: M5 series of low promotion density}
    - {value: low.cd.variance_ratio.median, printed: "0.0007", says: Median VR of CD at low promotion density}
    - {value: low.tuned_xgboost.variance_ratio.median, printed: "0.0099", says: Median VR of Tuned XGBoost at low promotion density}
    - {value: low.cd.wmape.median, printed: "1.010", says: Median wMAPE of CD at low promotion density}
    - {value: low.tuned_xgboost.wmape.median, printed: "1.158", says: Median wMAPE of Tuned XGBoost at low promotion density}
    - {value: low.variance_ratio.win_rate, printed: "80.1", says: CD's win rate on VR at low promotion density}
    - {value: low.safety_stock.win_rate, printed: "83.4", says: CD's win rate on safety stock at low promotion density}
    - {value: low.wmape.win_rate, printed: "64.8", says: CD's win rate on wMAPE at low promotion density, quantity: wmape_win_rate_m5}
- place: Table promo_density
  line: 1477
  n: 2000
  claims:
    - {value: medium.series, printed: "651", says: M5 series of medium promotion density}
    - {value: medium.cd.variance_ratio.median, printed: "0.0005", says: Median VR of CD at medium promotion density}
    - {value: medium.tuned_xgboost.variance_ratio.median, printed: "0.0179", says: Median VR of Tuned XGBoost at medium promotion density}
    - {value: medium.cd.wmape.median, printed: "1.010", says: Median wMAPE of CD at medium promotion density}
    - {value: medium.tuned_xgboost.wmape.median, printed: "1.134", says: Median wMAPE of Tuned XGBoost at medium promotion density}
    - {value: medium.variance_ratio.win_rate, printed: "91.2", says: CD's win rate on VR at medium promotion density}
    - {value: medium.safety_stock.win_rate, printed: "94.8", says: CD's win rate on safety stock at medium promotion density}
    - {value: medium.wmape.win_rate, printed: "61.3", says: CD's win rate on wMAPE at medium promotion density, quantity: wmape_win_rate_m5}
- place: Table promo_density
  line: 1478
  n: 2000
  claims:
    - {value: high.series, printed: "663", says: M5 series of high promotion density}
    - {value: high.cd.variance_ratio.median, printed: "0.0009", says: Median VR of CD at high promotion density}
    - {value: high.tuned_xgboost.variance_ratio.median, printed: "0.0129", says: Median VR of Tuned XGBoost at high promotion density}
    - {value: high.cd.wmape.median, printed: "1.010", says: Median wMAPE of CD at high promotion density}
    - {value: high.tuned_xgboost.wmape.median, printed: "1.123", says: Median wMAPE of Tuned XGBoost at high promotion density}
    - {value: high.variance_ratio.win_rate, printed: "86.7", says: CD's win rate on VR at high promotion density}
    - {value: high.safety_stock.win_rate, printed: "91.6", says: CD's win rate on safety stock at high promotion density}
    - {value: high.wmape.win_rate, printed: "60.5", says: CD's win rate on wMAPE at high promotion density, quantity: wmape_win_rate_m5}
- place: Robustness
  line: 445
  n: 2000
  claims:
    - {value: variance_ratio.win_rate.min, printed: "80", says: CD's lowest win rate on VR over the density tertiles}
    - {value: variance_ratio.win_rate.max, printed: "91", says: CD's highest win rate on VR over the density tertiles}
    - {value: safety_stock.win_rate.min, printed: "83", says: CD's lowest win rate on safety stock over the density tertiles}
    - {value: safety_stock.win_rate.max, printed: "95", says: CD's highest win rate on safety stock over the density tertiles}
    - {value: wmape.win_rate.min, printed: "60", says: CD's lowest win rate on wMAPE over the density tertiles}
    - {value: wmape.win_rate.max, printed: "65", says: CD's highest win rate on wMAPE over the density tertiles}
    - {value: cd_wins_everywhere, printed: "true", says: "CD wins on VR, safety stock and wMAPE in every tertile", of_cd: true}
- place: Appendix on promotion density
  line: 1461
  n: 2000
  claims:
    - {value: tests, printed: "16", says: "Number of tests, one for each density stratum and metric"}
