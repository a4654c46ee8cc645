- place: Abstract
  line: 54
  n: 1000
  claims:
    - {value: crossover.percent, printed: "~20", says: "Holding cost, as % of stock-out cost, above which CD is cheaper"}
    - {value: crossover.low.percent, printed: "17", says: "Lower end of the crossover's interval, in percent"}
    - {value: crossover.high.percent, printed: "25", says: "Upper end of the crossover's interval, in percent"}
- place: Contributions
  line: 86
  n: 1000
  claims:
    - {value: crossover, printed: "0.20", says: The h/p above which CD costs less than Tuned XGBoost, headline: true, conclusion: "CD is cheaper than Tuned XGBoost once holding stock is dear enough"}
    - {value: crossover.low, printed: "0.17", says: "Lower end of the crossover's 95% interval"}
    - {value: crossover.high, printed: "0.25", says: "Upper end of the crossover's 95% interval"}
- place: Finding 4b
  line: 395
  n: 1000
  claims:
    - {value: safety_stock.win_rate, printed: "91", says: Percentage of series with less safety stock under CD}
    - {value: units_held.win_rate, printed: "97", says: Percentage of series with a lower holding cost under CD}
    - {value: units_lost.win_rate, printed: "4", says: Percentage of series with a lower stock-out cost under CD}
    - {value: cd.safety_stock.median, printed: "0.016", says: "Median safety stock of CD on 1,000 M5 series", quantity: cd_safety_stock_m5}
    - {value: tuned_xgboost.safety_stock.median, printed: "0.097", says: "Median safety stock of Tuned XGBoost on 1,000 M5 series", quantity: xgboost_safety_stock_m5}
    - {value: stockout_cost.ratio, printed: "2.9", says: "CD's median stock-out cost over Tuned XGBoost's, 1,000 series"}
    - {value: cd.order_variance.median, printed: "-0.99", says: "Median order variance of CD on 1,000 M5 series", quantity: cd_order_variance, limits: [-1, .inf]}
    - {value: cd.cost_at_0.1, printed: "4.82", says: "Median daily cost of CD at h/p = 0.1"}
    - {value: tuned_xgboost.cost_at_0.1, printed: "4.01", says: "Median daily cost of Tuned XGBoost at h/p = 0.1"}
    - {value: cd.cost_at_0.15, printed: "5.88", says: "Median daily cost of CD at h/p = 0.15"}
    - {value: tuned_xgboost.cost_at_0.15, printed: "5.49", says: "Median daily cost of Tuned XGBoost at h/p = 0.15"}
    - {value: cd.cost_at_0.2, printed: "6.92", says: "Median daily cost of CD at h/p = 0.2", quantity: cost_at_0_2}
    - {value: tuned_xgboost.cost_at_0.2, printed: "6.89", says: "Median daily cost of Tuned XGBoost at h/p = 0.2", quantity: cost_at_0_2}
    - {value: cd.cost_at_0.3, printed: "8.93", says: "Median daily cost of CD at h/p = 0.3"}
    - {value: tuned_xgboost.cost_at_0.3, printed: "9.56", says: "Median daily cost of Tuned XGBoost at h/p = 0.3"}
    - {value: cd_excess_percent_at_0.1, printed: "20", says: "Percentage by which CD costs more at h/p = 0.1", limits: [-.inf, .inf]}
    - {value: cd_cheaper_at_0.2, printed: "true", says: "CD is cheaper than Tuned XGBoost at h/p = 0.2", quantity: cost_at_0_2, of_cd: true}
    - {value: crossover.in_every_resample, printed: "true", says: Every bootstrap resample has a cost crossover}
- place: Figure cost_ratio, caption
  line: 400
  n: 1000
  claims:
    - {value: series, printed: "1,000", says: M5 series in the cost sweep, quantity: cost_study_size, by_construction: true}
