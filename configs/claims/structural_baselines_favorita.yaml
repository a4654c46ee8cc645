- place: Table structural_baselines_favorita
  line: 1712
  n: 90
  claims:
    - {value: arimax.wmape.mean, printed: "0.866", says: Mean wMAPE of ARIMAX on 90 Favorita series}
    - {value: arimax.wmape.sd, printed: "0.469", says: SD of wMAPE of ARIMAX on 90 Favorita series}
    - {value: arimax.rmse.mean, printed: "5.62", says: Mean RMSE of ARIMAX on 90 Favorita series}
    - {value: arimax.rmse.sd, printed: "13.84", says: SD of RMSE of ARIMAX on 90 Favorita series}
    - {value: arimax.variance_ratio.mean, printed: "0.105", says: Mean VR of ARIMAX on 90 Favorita series}
    - {value: arimax.variance_ratio.sd, printed: "0.464", says: SD of VR of ARIMAX on 90 Favorita series}
    - {value: arimax.safety_stock.mean, printed: "1.45", says: Mean safety stock of ARIMAX on 90 Favorita series}
    - {value: arimax.safety_stock.sd, printed: "2.49", says: SD of safety stock of ARIMAX on 90 Favorita series}
- place: Table structural_baselines_favorita
  line: 1713
  n: 90
  claims:
    - {value: ets.wmape.mean, printed: "0.926", says: Mean wMAPE of ETS on 90 Favorita series}
    - {value: ets.wmape.sd, printed: "0.674", says: SD of wMAPE of ETS on 90 Favorita series}
    - {value: ets.rmse.mean, printed: "5.47", says: Mean RMSE of ETS on 90 Favorita series}
    - {value: ets.rmse.sd, printed: "11.98", says: SD of RMSE of ETS on 90 Favorita series}
    - {value: ets.variance_ratio.mean, printed: "0.238", says: Mean VR of ETS on 90 Favorita series}
    - {value: ets.variance_ratio.sd, printed: "0.353", says: SD of VR of ETS on 90 Favorita series}
    - {value: ets.safety_stock.mean, printed: "1.85", says: Mean safety stock of ETS on 90 Favorita series}
    - {value: ets.safety_stock.sd, printed: "3.44", says: SD of safety stock of ETS on 90 Favorita series}
- place: Table structural_baselines_favorita
  line: 1714
  n: 90
  claims:
    - {value: prophet_like.wmape.mean, printed: "1.074", says: Mean wMAPE of Prophet-like on 90 Favorita series}
    - {value: prophet_like.wmape.sd, printed: "1.155", says: SD of wMAPE of Prophet-like on 90 Favorita series}
    - {value: prophet_like.rmse.mean, printed: "5.76", says: Mean RMSE of Prophet-like on 90 Favorita series}
    - {value: prophet_like.rmse.sd, printed: "11.85", says: SD of RMSE of Prophet-like on 90 Favorita series}
    - {value: prophet_like.variance_ratio.mean, printed: "0.326", says: Mean VR of Prophet-like on 90 Favorita series}
    - {value: prophet_like.variance_ratio.sd, printed: "0.555", says: SD of VR of Prophet-like on 90 Favorita series}
    - {value: prophet_like.safety_stock.mean, printed: "1.36", says: Mean safety stock of Prophet-like on 90 Favorita series}
    - {value: prophet_like.safety_stock.sd, printed: "2.12", says: SD of safety stock of Prophet-like on 90 Favorita series}
- place: Table structural_baselines_favorita
  line: 1715
  n: 90
  claims:
    - {value: dl_ridge.wmape.mean, printed: "1.237", says: Mean wMAPE of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.wmape.sd, printed: "2.463", says: SD of wMAPE of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.rmse.mean, printed: "5.86", says: Mean RMSE of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.rmse.sd, printed: "13.01", says: SD of RMSE of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.variance_ratio.mean, printed: "0.621", says: Mean VR of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.variance_ratio.sd, printed: "2.739", says: SD of VR of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.safety_stock.mean, printed: "1.59", says: Mean safety stock of DL-Ridge on 90 Favorita series}
    - {value: dl_ridge.safety_stock.sd, printed: "2.79", says: SD of safety stock of DL-Ridge on 90 Favorita series}
- place: Table structural_baselines_favorita
  line: 1717
  n: 90
  claims:
    - {value: cd.wmape.mean, printed: "0.979", says: Mean wMAPE of CD on 90 Favorita series}
    - {value: cd.wmape.sd, printed: "0.586", says: SD of wMAPE of CD on 90 Favorita series}
    - {value: cd.rmse.mean, printed: "6.52", says: Mean RMSE of CD on 90 Favorita series}
    - {value: cd.rmse.sd, printed: "15.46", says: SD of RMSE of CD on 90 Favorita series}
    - {value: cd.variance_ratio.mean, printed: "0.017", says: Mean VR of CD on 90 Favorita series}
    - {value: cd.variance_ratio.sd, printed: "0.034", says: SD of VR of CD on 90 Favorita series}
    - {value: cd.safety_stock.mean, printed: "0.92", says: Mean safety stock of CD on 90 Favorita series}
    - {value: cd.safety_stock.sd, printed: "1.53", says: SD of safety stock of CD on 90 Favorita series}
- place: Table structural_baselines_favorita, caption
  line: 1705
  n: 90
  claims:
    - {value: series, printed: "90", says: Favorita series in the comparison with structural baselines}
- place: Finding 5
  line: 431
  n: 90
  claims:
    - {value: arimax.wmape.median, printed: "0.708", says: Median wMAPE of ARIMAX on 90 Favorita series}
    - {value: cd.wmape.median, printed: "0.874", says: Median wMAPE of CD on 90 Favorita series}
    - {value: cd.variance_ratio.median, printed: "0.0050", says: Median VR of CD on 90 Favorita series}
    - {value: arimax.variance_ratio.median, printed: "0.0074", says: Median VR of ARIMAX on 90 Favorita series}
    - {value: ets.variance_ratio.median, printed: "0.121", says: Median VR of ETS on 90 Favorita series}
    - {value: prophet_like.variance_ratio.median, printed: "0.153", says: Median VR of Prophet-like on 90 Favorita series}
    - {value: cd.safety_stock.median, printed: "0.497", says: Median safety stock of CD on 90 Favorita series}
    - {value: arimax.safety_stock.cd_wins, printed: "87.8", says: Percentage of Favorita series with CD's safety stock below ARIMAX's}
    - {value: ets.safety_stock.cd_wins, printed: "96.7", says: Percentage of Favorita series with CD's safety stock below ETS's}
    - {value: prophet_like.safety_stock.cd_wins, printed: "87.8", says: Percentage of Favorita series with CD's safety stock below Prophet-like's}
    - {value: arimax_lowest.wmape, printed: "true", says: ARIMAX has the lowest median wMAPE on the Favorita subset}
    - {value: cd_lowest.variance_ratio, printed: "true", says: CD has the lowest median VR on the Favorita subset, of_cd: true}
    - {value: cd_lowest.safety_stock, printed: "true", says: CD has the lowest median safety stock on the Favorita subset, of_cd: true}
- place: Appendix on the Favorita baselines
  line: 1723
  n: 90
  claims:
    - {value: arimax.wmape.cd_wins, printed: "26.7", says: Percentage of Favorita series with CD's wMAPE below ARIMAX's}
    - {value: arimax.variance_ratio.cd_wins, printed: "56.7", says: Percentage of Favorita series with CD's VR below ARIMAX's}
    - {value: dl_ridge.variance_ratio.median, printed: "0.134", says: Median VR of DL-Ridge on 90 Favorita series}
    - {value: baselines.safety_stock.min, printed: "0.68", says: Lowest median safety stock of a structural baseline on Favorita}
    - {value: baselines.safety_stock.max, printed: "0.96", says: Highest median safety stock of a structural baseline on Favorita}
