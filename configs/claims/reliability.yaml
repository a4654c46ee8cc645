# n is the four draws of 2,000 together.
- place: Table reliability
  line: 373
  n: 8000
  claims:
    - {value: cd.median, printed: "1.010", says: CD's median wMAPE on M5, wmape: true}
    - {value: cd.median.spread, printed: "0.001", says: "CD's median wMAPE, SD over the draws"}
    - {value: cd.sd, printed: "0.23", says: CD's SD of wMAPE on M5}
    - {value: cd.sd.spread, printed: "0.02", says: "CD's SD of wMAPE, SD over the draws"}
    - {value: cd.p99, printed: "1.80", says: CD's 99th percentile of wMAPE on M5}
    - {value: cd.p99.spread, printed: "0.08", says: "CD's 99th percentile of wMAPE, SD over the draws"}
    - {value: cd.blow_ups, printed: "0.80", says: CD's percentage of blow-ups on M5}
    - {value: cd.blow_ups.spread, printed: "0.11", says: "CD's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 375
  n: 8000
  claims:
    - {value: arimax.median, printed: "1.114", says: ARIMAX's median wMAPE on M5, wmape: true}
    - {value: arimax.median.spread, printed: "0.017", says: "ARIMAX's median wMAPE, SD over the draws"}
    - {value: arimax.sd, printed: "1.11", says: ARIMAX's SD of wMAPE on M5}
    - {value: arimax.sd.spread, printed: "0.32", says: "ARIMAX's SD of wMAPE, SD over the draws"}
    - {value: arimax.p99, printed: "4.75", says: ARIMAX's 99th percentile of wMAPE on M5}
    - {value: arimax.p99.spread, printed: "0.36", says: "ARIMAX's 99th percentile of wMAPE, SD over the draws"}
    - {value: arimax.blow_ups, printed: "9.94", says: ARIMAX's percentage of blow-ups on M5}
    - {value: arimax.blow_ups.spread, printed: "0.39", says: "ARIMAX's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 376
  n: 8000
  claims:
    - {value: ets.median, printed: "1.111", says: ETS's median wMAPE on M5, wmape: true}
    - {value: ets.median.spread, printed: "0.014", says: "ETS's median wMAPE, SD over the draws"}
    - {value: ets.sd, printed: "1.17", says: ETS's SD of wMAPE on M5}
    - {value: ets.sd.spread, printed: "0.28", says: "ETS's SD of wMAPE, SD over the draws"}
    - {value: ets.p99, printed: "4.78", says: ETS's 99th percentile of wMAPE on M5}
    - {value: ets.p99.spread, printed: "0.38", says: "ETS's 99th percentile of wMAPE, SD over the draws"}
    - {value: ets.blow_ups, printed: "10.26", says: ETS's percentage of blow-ups on M5}
    - {value: ets.blow_ups.spread, printed: "0.28", says: "ETS's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 377
  n: 8000
  claims:
    - {value: sba.median, printed: "1.120", says: SBA's median wMAPE on M5, wmape: true}
    - {value: sba.median.spread, printed: "0.018", says: "SBA's median wMAPE, SD over the draws"}
    - {value: sba.sd, printed: "2.18", says: SBA's SD of wMAPE on M5}
    - {value: sba.sd.spread, printed: "1.12", says: "SBA's SD of wMAPE, SD over the draws"}
    - {value: sba.p99, printed: "4.92", says: SBA's 99th percentile of wMAPE on M5}
    - {value: sba.p99.spread, printed: "0.31", says: "SBA's 99th percentile of wMAPE, SD over the draws"}
    - {value: sba.blow_ups, printed: "10.08", says: SBA's percentage of blow-ups on M5}
    - {value: sba.blow_ups.spread, printed: "0.65", says: "SBA's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 378
  n: 8000
  claims:
    - {value: stl_arima.median, printed: "1.279", says: STL+ARIMA's median wMAPE on M5, wmape: true}
    - {value: stl_arima.median.spread, printed: "0.019", says: "STL+ARIMA's median wMAPE, SD over the draws"}
    - {value: stl_arima.sd, printed: "2.20", says: STL+ARIMA's SD of wMAPE on M5}
    - {value: stl_arima.sd.spread, printed: "0.24", says: "STL+ARIMA's SD of wMAPE, SD over the draws"}
    - {value: stl_arima.p99, printed: "9.11", says: STL+ARIMA's 99th percentile of wMAPE on M5}
    - {value: stl_arima.p99.spread, printed: "1.56", says: "STL+ARIMA's 99th percentile of wMAPE, SD over the draws"}
    - {value: stl_arima.blow_ups, printed: "20.60", says: STL+ARIMA's percentage of blow-ups on M5}
    - {value: stl_arima.blow_ups.spread, printed: "0.90", says: "STL+ARIMA's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 379
  n: 8000
  claims:
    - {value: croston.median, printed: "1.130", says: Croston's median wMAPE on M5, wmape: true}
    - {value: croston.median.spread, printed: "0.020", says: "Croston's median wMAPE, SD over the draws"}
    - {value: croston.sd, printed: "2.30", says: Croston's SD of wMAPE on M5}
    - {value: croston.sd.spread, printed: "1.18", says: "Croston's SD of wMAPE, SD over the draws"}
    - {value: croston.p99, printed: "5.13", says: Croston's 99th percentile of wMAPE on M5}
    - {value: croston.p99.spread, printed: "0.33", says: "Croston's 99th percentile of wMAPE, SD over the draws"}
    - {value: croston.blow_ups, printed: "10.73", says: Croston's percentage of blow-ups on M5}
    - {value: croston.blow_ups.spread, printed: "0.60", says: "Croston's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 380
  n: 8000
  claims:
    - {value: dl_ridge.median, printed: "1.126", says: DL-Ridge's median wMAPE on M5, wmape: true}
    - {value: dl_ridge.median.spread, printed: "0.018", says: "DL-Ridge's median wMAPE, SD over the draws"}
    - {value: dl_ridge.sd, printed: "2.40", says: DL-Ridge's SD of wMAPE on M5}
    - {value: dl_ridge.sd.spread, printed: "0.65", says: "DL-Ridge's SD of wMAPE, SD over the draws"}
    - {value: dl_ridge.p99, printed: "5.10", says: DL-Ridge's 99th percentile of wMAPE on M5}
    - {value: dl_ridge.p99.spread, printed: "0.30", says: "DL-Ridge's 99th percentile of wMAPE, SD over the draws"}
    - {value: dl_ridge.blow_ups, printed: "11.60", says: DL-Ridge's percentage of blow-ups on M5}
    - {value: dl_ridge.blow_ups.spread, printed: "0.57", says: "DL-Ridge's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 381
  n: 8000
  claims:
    - {value: lightgbm.median, printed: "1.120", says: LightGBM's median wMAPE on M5, wmape: true}
    - {value: lightgbm.median.spread, printed: "0.012", says: "LightGBM's median wMAPE, SD over the draws"}
    - {value: lightgbm.sd, printed: "2.53", says: LightGBM's SD of wMAPE on M5}
    - {value: lightgbm.sd.spread, printed: "1.21", says: "LightGBM's SD of wMAPE, SD over the draws"}
    - {value: lightgbm.p99, printed: "5.46", says: LightGBM's 99th percentile of wMAPE on M5}
    - {value: lightgbm.p99.spread, printed: "0.65", says: "LightGBM's 99th percentile of wMAPE, SD over the draws"}
    - {value: lightgbm.blow_ups, printed: "11.51", says: LightGBM's percentage of blow-ups on M5}
    - {value: lightgbm.blow_ups.spread, printed: "0.78", says: "LightGBM's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 382
  n: 8000
  claims:
    - {value: vanilla_xgboost.median, printed: "1.230", says: Vanilla XGBoost's median wMAPE on M5, wmape: true}
    - {value: vanilla_xgboost.median.spread, printed: "0.023", says: "Vanilla XGBoost's median wMAPE, SD over the draws"}
    - {value: vanilla_xgboost.sd, printed: "2.60", says: Vanilla XGBoost's SD of wMAPE on M5}
    - {value: vanilla_xgboost.sd.spread, printed: "0.84", says: "Vanilla XGBoost's SD of wMAPE, SD over the draws"}
    - {value: vanilla_xgboost.p99, printed: "7.87", says: Vanilla XGBoost's 99th percentile of wMAPE on M5}
    - {value: vanilla_xgboost.p99.spread, printed: "0.17", says: "Vanilla XGBoost's 99th percentile of wMAPE, SD over the draws"}
    - {value: vanilla_xgboost.blow_ups, printed: "20.04", says: Vanilla XGBoost's percentage of blow-ups on M5}
    - {value: vanilla_xgboost.blow_ups.spread, printed: "1.13", says: "Vanilla XGBoost's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 383
  n: 8000
  claims:
    - {value: tuned_xgboost.median, printed: "1.123", says: Tuned XGBoost's median wMAPE on M5, wmape: true}
    - {value: tuned_xgboost.median.spread, printed: "0.013", says: "Tuned XGBoost's median wMAPE, SD over the draws"}
    - {value: tuned_xgboost.sd, printed: "3.11", says: Tuned XGBoost's SD of wMAPE on M5}
    - {value: tuned_xgboost.sd.spread, printed: "1.87", says: "Tuned XGBoost's SD of wMAPE, SD over the draws"}
    - {value: tuned_xgboost.p99, printed: "5.35", says: Tuned XGBoost's 99th percentile of wMAPE on M5}
    - {value: tuned_xgboost.p99.spread, printed: "0.48", says: "Tuned XGBoost's 99th percentile of wMAPE, SD over the draws"}
    - {value: tuned_xgboost.blow_ups, printed: "11.05", says: Tuned XGBoost's percentage of blow-ups on M5}
    - {value: tuned_xgboost.blow_ups.spread, printed: "0.71", says: "Tuned XGBoost's percentage of blow-ups, SD over the draws"}
- place: Table reliability
  line: 384
  n: 8000
  claims:
    - {value: prophet_like.median, printed: "1.127", says: Prophet-like's median wMAPE on M5, wmape: true}
    - {value: prophet_like.median.spread, printed: "0.015", says: "Prophet-like's median wMAPE, SD over the draws"}
    - {value: prophet_like.sd, printed: "4.51", says: Prophet-like's SD of wMAPE on M5}
    - {value: prophet_like.sd.spread, printed: "1.32", says: "Prophet-like's SD of wMAPE, SD over the draws"}
    - {value: prophet_like.p99, printed: "5.58", says: Prophet-like's 99th percentile of wMAPE on M5}
    - {value: prophet_like.p99.spread, printed: "0.19", says: "Prophet-like's 99th percentile of wMAPE, SD over the draws"}
    - {value: prophet_like.blow_ups, printed: "12.42", says: Prophet-like's percentage of blow-ups on M5}
    - {value: prophet_like.blow_ups.spread, printed: "0.69", says: "Prophet-like's percentage of blow-ups, SD over the draws"}
- place: Abstract
  line: 54
  n: 8000
  claims:
    - {value: cd.sd, tag: abstract, printed: "0.23", says: SD of CD's wMAPE over M5 series, headline: true}
    - {value: cd.sd.spread, tag: abstract, printed: "0.02", says: "CD's SD of wMAPE, SD over the draws"}
    - {value: baselines.sd.min, printed: "1.11", says: Lowest SD of wMAPE among the ten baselines}
    - {value: baselines.sd.max, printed: "4.51", says: Highest SD of wMAPE among the ten baselines}
    - {value: cd.blow_ups, tag: abstract, printed: "0.8", says: Percentage of M5 series with CD's wMAPE above 2, headline: true, conclusion: "CD is rarely off by more than twice the demand"}
    - {value: cd.blow_ups.spread, tag: abstract, printed: "0.1", says: "CD's percentage of blow-ups, SD over the draws"}
    - {value: baselines.blow_ups.min, printed: "9.9", says: Lowest percentage of blow-ups among the ten baselines, headline: true}
    - {value: baselines.blow_ups.max, printed: "20.6", says: Highest percentage of blow-ups among the ten baselines}
    - {value: cd_first_in_every_draw, printed: "true", says: CD beats ten baselines on SD and blow-ups in every draw, headline: true, of_cd: true}
- place: Finding 2
  line: 389
  n: 8000
  claims:
    - {value: median_gap.min, printed: "0.10", says: Smallest lead of CD's median wMAPE over a baseline, limits: [-.inf, .inf]}
    - {value: median_gap.max, printed: "0.27", says: Largest lead of CD's median wMAPE over a baseline, limits: [-.inf, .inf]}
    - {value: sd_ratio.min, printed: "4.7", says: The tightest baseline's SD of wMAPE over CD's, kind: extreme}
    - {value: blow_up_ratio.min, printed: "12", says: The best baseline's share of blow-ups over CD's}
    - {value: boosted_sd_ratio.min, printed: "11", says: "Lowest SD of wMAPE of a boosted model, over CD's", kind: extreme}
    - {value: boosted_sd_ratio.max, printed: "13", says: "Highest SD of wMAPE of a boosted model, over CD's", kind: extreme}
    - {value: widest_sd_about_twentyfold, printed: "true", says: The widest baseline's SD of wMAPE is about twenty times CD's, kind: extreme}
    - {value: arimax_and_ets_tightest, printed: "true", says: ARIMAX and ETS have the lowest SD among the baselines, kind: extreme}
    - {value: prophet_like_widest, printed: "true", says: Prophet-like has the highest SD of wMAPE, kind: extreme}
    - {value: cd_steadiest_across_draws, printed: "true", says: CD's median and blow-ups vary least between draws, of_cd: true}
