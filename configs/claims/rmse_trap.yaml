# The caption has no number; n is the size of the paper's inventory study.
- place: Figure rmse_trap, caption
  line: 65
  n: 1000
  claims:
    - {value: trade_off.on_most_series, printed: "true", says: XGBoost has lower RMSE but higher VR than CD on most series}
