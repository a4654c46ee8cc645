- place: Table structural_baselines
  line: 350
  n: 200
  claims:
    - {value: arimax.wmape.median, printed: "1.16", says: Median wMAPE of ARIMAX on 200 M5 series}
    - {value: arimax.mase.median, printed: "0.85", says: Median MASE of ARIMAX on 200 M5 series}
    - {value: arimax.rmsse.median, printed: "0.74", says: Median RMSSE of ARIMAX on 200 M5 series}
    - {value: arimax.variance_ratio.median, printed: "0.0016", says: Median VR of ARIMAX on 200 M5 series}
    - {value: arimax.order_variance.median, printed: "-0.47", says: Median order variance of ARIMAX on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 351
  n: 200
  claims:
    - {value: ets.wmape.median, printed: "1.18", says: Median wMAPE of ETS on 200 M5 series}
    - {value: ets.mase.median, printed: "0.86", says: Median MASE of ETS on 200 M5 series}
    - {value: ets.rmsse.median, printed: "0.74", says: Median RMSSE of ETS on 200 M5 series}
    - {value: ets.variance_ratio.median, printed: "0.014", says: Median VR of ETS on 200 M5 series}
    - {value: ets.order_variance.median, printed: "-0.47", says: Median order variance of ETS on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 352
  n: 200
  claims:
    - {value: prophet_like.wmape.median, printed: "1.18", says: Median wMAPE of Prophet-like on 200 M5 series}
    - {value: prophet_like.mase.median, printed: "0.88", says: Median MASE of Prophet-like on 200 M5 series}
    - {value: prophet_like.rmsse.median, printed: "0.76", says: Median RMSSE of Prophet-like on 200 M5 series}
    - {value: prophet_like.variance_ratio.median, printed: "0.012", says: Median VR of Prophet-like on 200 M5 series}
    - {value: prophet_like.order_variance.median, printed: "-0.50", says: Median order variance of Prophet-like on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 353
  n: 200
  claims:
    - {value: dl_ridge.wmape.median, printed: "1.21", says: Median wMAPE of DL-Ridge on 200 M5 series}
    - {value: dl_ridge.mase.median, printed: "0.88", says: Median MASE of DL-Ridge on 200 M5 series}
    - {value: dl_ridge.rmsse.median, printed: "0.76", says: Median RMSSE of DL-Ridge on 200 M5 series}
    - {value: dl_ridge.variance_ratio.median, printed: "0.035", says: Median VR of DL-Ridge on 200 M5 series}
    - {value: dl_ridge.order_variance.median, printed: "-0.49", says: Median order variance of DL-Ridge on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 354
  n: 200
  claims:
    - {value: lightgbm.wmape.median, printed: "1.20", says: Median wMAPE of LightGBM on 200 M5 series, quantity: boosted_wmape_200}
    - {value: lightgbm.mase.median, printed: "0.87", says: Median MASE of LightGBM on 200 M5 series}
    - {value: lightgbm.rmsse.median, printed: "0.75", says: Median RMSSE of LightGBM on 200 M5 series}
    - {value: lightgbm.variance_ratio.median, printed: "0.013", says: Median VR of LightGBM on 200 M5 series}
    - {value: lightgbm.order_variance.median, printed: "-0.51", says: Median order variance of LightGBM on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 355
  n: 200
  claims:
    - {value: tuned_xgboost.wmape.median, printed: "1.20", says: Median wMAPE of Tuned XGBoost on 200 M5 series, quantity: boosted_wmape_200}
    - {value: tuned_xgboost.mase.median, printed: "0.88", says: Median MASE of Tuned XGBoost on 200 M5 series}
    - {value: tuned_xgboost.rmsse.median, printed: "0.76", says: Median RMSSE of Tuned XGBoost on 200 M5 series}
    - {value: tuned_xgboost.variance_ratio.median, printed: "0.015", says: Median VR of Tuned XGBoost on 200 M5 series}
    - {value: tuned_xgboost.order_variance.median, printed: "-0.50", says: Median order variance of Tuned XGBoost on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 356
  n: 200
  claims:
    - {value: patchtst.wmape.median, printed: "1.22", says: Median wMAPE of PatchTST on 200 M5 series, quantity: patchtst_wmape}
    - {value: patchtst.mase.median, printed: "0.85", says: Median MASE of PatchTST on 200 M5 series}
    - {value: patchtst.rmsse.median, printed: "0.75", says: Median RMSSE of PatchTST on 200 M5 series}
    - {value: patchtst.variance_ratio.median, printed: "0.058", says: Median VR of PatchTST on 200 M5 series, quantity: patchtst_vr}
    - {value: patchtst.order_variance.median, printed: "-0.53", says: Median order variance of PatchTST on 200 M5 series, limits: [-1, .inf]}
- place: Table structural_baselines
  line: 358
  n: 200
  claims:
    - {value: cd.wmape.median, printed: "1.01", says: Median wMAPE of CD on 200 M5 series, quantity: cd_wmape_200}
    - {value: cd.mase.median, printed: "0.77", says: Median MASE of CD on 200 M5 series}
    - {value: cd.rmsse.median, printed: "0.86", says: Median RMSSE of CD on 200 M5 series, quantity: cd_rmsse_200}
    - {value: cd.variance_ratio.median, printed: "0.0005", says: Median VR of CD on 200 M5 series, quantity: cd_vr_200}
    - {value: cd.order_variance.median, printed: "-1.00", says: Median order variance of CD on 200 M5 series, quantity: cd_order_variance, limits: [-1, .inf]}
- place: Table structural_baselines, caption
  line: 344
  n: 200
  claims:
    - {value: intermittent.variance_ratio.max, printed: "0", says: Median VR of Croston and SBA, by_construction: true}
- place: Finding 2
  line: 389
  n: 200
  claims:
    - {value: cd.wmape.median, tag: finding_2, printed: "1.02", says: Median wMAPE of CD on 200 M5 series, quantity: cd_wmape_200}
    - {value: cd.rmsse.median, tag: finding_2, printed: "0.84", says: Median RMSSE of CD on 200 M5 series, quantity: cd_rmsse_200}
    - {value: cd.order_variance.median, tag: finding_2, printed: "-0.99", says: Median order variance of CD on 200 M5 series, quantity: cd_order_variance, limits: [-1, .inf]}
    - {value: learned.wmape.min, printed: "1.16", says: Lowest median wMAPE of the boosted and transformer baselines, quantity: boosted_wmape_200}
    - {value: learned.wmape.max, printed: "1.21", says: Highest median wMAPE of the boosted and transformer baselines, quantity: boosted_wmape_200}
    - {value: spike_rivals.rmsse.min, printed: "0.74", says: "Lowest median RMSSE of LightGBM, DL-Ridge and Prophet-like"}
    - {value: spike_rivals.rmsse.max, printed: "0.76", says: "Highest median RMSSE of LightGBM, DL-Ridge and Prophet-like"}
    - {value: intermittent.rmsse.min, printed: "0.73", says: Lower median RMSSE of Croston and SBA}
    - {value: intermittent.rmsse.max, printed: "0.74", says: Higher median RMSSE of Croston and SBA}
    - {value: intermittent.scaled_error.min, printed: "0.73", says: Lowest median MASE or RMSSE of Croston and SBA}
    - {value: intermittent.scaled_error.max, printed: "0.86", says: Highest median MASE or RMSSE of Croston and SBA}
    - {value: cd_lowest.wmape, printed: "true", says: CD's median wMAPE is below that of the seven baselines, of_cd: true}
    - {value: cd_lowest.mase, printed: "true", says: CD's median MASE is below that of the seven baselines, of_cd: true}
    - {value: cd_lowest.variance_ratio, printed: "true", says: CD's median VR is below that of the seven baselines, of_cd: true}
    - {value: cd_lowest.order_variance, printed: "true", says: CD's median order variance is below that of the seven baselines, of_cd: true}
    - {value: cd_highest.rmsse, printed: "true", says: CD's median RMSSE is above that of the seven baselines, of_cd: true}
    - {value: all_above_one.wmape, printed: "true", says: Every method's median wMAPE on M5 is above 1}
