- place: Appendix on SARIMAX
  line: 1407
  n: 300
  claims:
    - {value: seasonal_share, printed: "85", says: Percentage of series on which SARIMAX chooses a seasonal term, kind: rate}
    - {value: sarimax.wmape.sd, printed: "0.647", says: SD of SARIMAX's wMAPE on 300 M5 series}
    - {value: arimax.wmape.sd, printed: "0.663", says: SD of ARIMAX's wMAPE on 300 M5 series}
- place: Appendix on SARIMAX
  line: 1408
  n: 300
  claims:
    - {value: win_rate, printed: "52", says: Percentage of series with SARIMAX's wMAPE below ARIMAX's}
    - {value: wmape.p_value, printed: "0.015", says: "Wilcoxon p for wMAPE, SARIMAX against ARIMAX", limits: [0, 1]}
    - {value: cd.wmape.sd, printed: "0.113", says: SD of CD's wMAPE on 300 M5 series}
- place: Appendix on SARIMAX
  line: 1409
  n: 300
  claims:
    - {value: sd_ratio, printed: "5.7", says: SARIMAX's SD of wMAPE over CD's, kind: extreme}
- place: Appendix on SARIMAX
  line: 1410
  n: 300
  claims:
    - {value: blow_up_ratio, printed: "30", says: SARIMAX's share of blow-ups over CD's, kind: extreme}
- place: Appendix on SARIMAX
  line: 1412
  n: 300
  claims:
    - {value: slowdown, printed: "~40", says: SARIMAX's run time over that of the other baselines}
