# n is the number of distinct series behind the table's 1,300 rows.
- place: Table sensitivity
  line: 1441
  n: 500
  claims:
    - {value: low.cd.mean, printed: "0.003", says: Mean VR of CD at low eventfulness}
    - {value: low.cd.sd, printed: "0.007", says: SD of VR of CD at low eventfulness}
    - {value: low.series, printed: "292", says: M5 series of low eventfulness}
- place: Table sensitivity
  line: 1442
  n: 500
  claims:
    - {value: low.vanilla_xgboost.mean, printed: "0.134", says: Mean VR of Vanilla XGBoost at low eventfulness}
    - {value: low.vanilla_xgboost.sd, printed: "0.115", says: SD of VR of Vanilla XGBoost at low eventfulness}
- place: Table sensitivity
  line: 1444
  n: 500
  claims:
    - {value: medium.cd.mean, printed: "0.004", says: Mean VR of CD at medium eventfulness}
    - {value: medium.cd.sd, printed: "0.005", says: SD of VR of CD at medium eventfulness}
    - {value: medium.series, printed: "469", says: M5 series of medium eventfulness}
- place: Table sensitivity
  line: 1445
  n: 500
  claims:
    - {value: medium.vanilla_xgboost.mean, printed: "0.335", says: Mean VR of Vanilla XGBoost at medium eventfulness}
    - {value: medium.vanilla_xgboost.sd, printed: "0.122", says: SD of VR of Vanilla XGBoost at medium eventfulness}
- place: Table sensitivity
  line: 1447
  n: 500
  claims:
    - {value: high.cd.mean, printed: "0.019", says: Mean VR of CD at high eventfulness}
    - {value: high.cd.sd, printed: "0.111", says: SD of VR of CD at high eventfulness}
    - {value: high.series, printed: "327", says: M5 series of high eventfulness}
- place: Table sensitivity
  line: 1448
  n: 500
  claims:
    - {value: high.vanilla_xgboost.mean, printed: "0.680", says: Mean VR of Vanilla XGBoost at high eventfulness}
    - {value: high.vanilla_xgboost.sd, printed: "0.211", says: SD of VR of Vanilla XGBoost at high eventfulness}
- place: Table sensitivity
  line: 1450
  n: 500
  claims:
    - {value: very_high.cd.mean, printed: "0.007", says: Mean VR of CD at very high eventfulness}
    - {value: very_high.cd.sd, printed: "0.018", says: SD of VR of CD at very high eventfulness}
    - {value: very_high.series, printed: "212", says: M5 series of very high eventfulness}
- place: Table sensitivity
  line: 1451
  n: 500
  claims:
    - {value: very_high.vanilla_xgboost.mean, printed: "1.705", says: Mean VR of Vanilla XGBoost at very high eventfulness}
    - {value: very_high.vanilla_xgboost.sd, printed: "0.987", says: SD of VR of Vanilla XGBoost at very high eventfulness}
- place: Table sensitivity, caption
  line: 1435
  n: 500
  claims:
    - {value: series, printed: "1,300", says: M5 series in the eventfulness table, quantity: eventfulness_sample}
- place: Appendix on eventfulness
  line: 1456
  n: 500
  claims:
    - {value: cd.greatest_mean, printed: "<=0.02", says: CD's highest mean VR in any eventfulness stratum, kind: mean}
    - {value: low.vanilla_xgboost.mean, tag: appendix, printed: "0.13", says: Mean VR of Vanilla XGBoost at low eventfulness}
    - {value: very_high.vanilla_xgboost.mean, tag: appendix, printed: "1.71", says: Mean VR of Vanilla XGBoost at very high eventfulness}
    - {value: vanilla_xgboost.increase, printed: "13", says: "Vanilla XGBoost's mean VR, highest stratum over lowest"}
    - {value: cd.falls_in_very_high, printed: "true", says: CD's mean VR is lower at very high than high eventfulness}
