- place: Table inventory
  line: 1665
  n: 100
  claims:
    - {value: cd.safety_stock.median, printed: "0.015", says: Median safety stock of CD on 100 M5 series, quantity: cd_safety_stock_m5}
    - {value: cd.holding_cost.median, printed: "55.1", says: Median holding cost of CD on 100 M5 series}
    - {value: cd.stockout_cost.median, printed: "82.6", says: Median stock-out cost of CD on 100 M5 series}
    - {value: cd.event_fill_rate.median, printed: "0.733", says: Median event fill rate of CD on 100 M5 series, limits: [0, 1]}
    - {value: cd.event_stockout_rate.median, printed: "0.167", says: Median event stock-out rate of CD on 100 M5 series, limits: [0, 1]}
- place: Table inventory
  line: 1666
  n: 100
  claims:
    - {value: tuned_xgboost.safety_stock.median, printed: "0.106", says: Median safety stock of Tuned XGBoost on 100 M5 series, quantity: xgboost_safety_stock_m5}
    - {value: tuned_xgboost.holding_cost.median, printed: "74.8", says: Median holding cost of Tuned XGBoost on 100 M5 series}
    - {value: tuned_xgboost.stockout_cost.median, printed: "29.0", says: Median stock-out cost of Tuned XGBoost on 100 M5 series}
    - {value: tuned_xgboost.event_fill_rate.median, printed: "0.917", says: Median event fill rate of Tuned XGBoost on 100 M5 series, limits: [0, 1]}
    - {value: tuned_xgboost.event_stockout_rate.median, printed: "0.083", says: Median event stock-out rate of Tuned XGBoost on 100 M5 series, limits: [0, 1]}
- place: Table inventory, caption
  line: 1658
  n: 100
  claims:
    - {value: cd.total, printed: "137.7", says: CD's median holding cost plus its median stock-out cost}
    - {value: tuned_xgboost.total, printed: "103.8", says: Tuned XGBoost's median holding cost plus its median stock-out cost}
    - {value: stockout_cost.ratio, printed: "2.9", says: "CD's median stock-out cost over Tuned XGBoost's, 100 series"}
- place: Abstract
  line: 54
  n: 100
  claims:
    - {value: cd_more_event_stockouts, printed: "true", says: CD runs out on event days more often than Tuned XGBoost, of_cd: true}
