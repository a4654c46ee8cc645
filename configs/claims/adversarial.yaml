- place: Robustness
  line: 445
  n: 50
  claims:
    - {value: tolerates, printed: "true", says: CD's wMAPE stays flat with 25% of the calendar corrupted, of_cd: true}
    - {value: cd.corrupted.wmape.min, printed: "1.02", says: Lowest mean wMAPE of CD at 30-70% corruption, kind: mean}
    - {value: cd.corrupted.wmape.max, printed: "1.04", says: Highest mean wMAPE of CD at 30-70% corruption, kind: mean}
- place: Figure adversarial
  line: 452
  n: 50
  claims:
    - {value: cd.clean.wmape, printed: "1.019", says: Mean wMAPE of CD with the clean calendar, tag: caption, quantity: cd_wmape_50_clean, kind: mean}
    - {value: cd.flipped_50.wmape, printed: "1.039", says: Mean wMAPE of CD at 50% corruption, quantity: cd_wmape_corrupted, kind: mean}
    - {value: cd.up_to_half.variance_ratio.min, printed: "0.002", says: Lowest mean VR of CD at 0-50% corruption, kind: mean}
    - {value: cd.up_to_half.variance_ratio.max, printed: "0.008", says: Highest mean VR of CD at 0-50% corruption, kind: mean}
    - {value: two_orders_in_median, printed: "true", says: Vanilla XGBoost's median VR is two orders of magnitude above CD's, of_cd: true}
- place: Adversarial panel a
  line: 1566
  n: 1
  claims:
    - {value: missing.in_residual, printed: "true", says: An event missing from the calendar stays mostly in the residual}
    - {value: missing.baseline_flat, printed: "true", says: A missing event moves the baseline by less than the noise}
- place: Adversarial panel b
  line: 1568
  n: 1
  claims:
    - {value: late.peak_offset, printed: "5", says: Days the fitted peak moves when the calendar is 5 late}
    - {value: late.worse, printed: "true", says: A mistimed event worsens the fit}
- place: Adversarial panel c
  line: 1570
  n: 1
  claims:
    - {value: gamma.misses_dip, printed: "true", says: A gamma kernel's fit stays above the post-event dip}
    - {value: doe.negative_from_lag_2, printed: "true", says: The DoE kernel is negative from lag 2, by_construction: true}
- place: Real-data adversarial test
  line: 1575
  n: 50
  claims:
    - {value: cd.clean.wmape, printed: "1.027", says: Mean wMAPE of CD with the clean calendar, quantity: cd_wmape_50_clean, kind: mean}
    - {value: cd.flipped_70.wmape, printed: "1.018", says: Mean wMAPE of CD at 70% corruption, quantity: cd_wmape_corrupted, kind: mean}
    - {value: cd.clean.variance_ratio, printed: "0.004", says: Mean VR of CD with the clean calendar, kind: mean}
    - {value: cd.flipped_70.variance_ratio, printed: "0.001", says: Mean VR of CD at 70% corruption, kind: mean}
    - {value: vanilla_xgboost.variance_ratio.min, printed: "0.5", says: Lowest mean VR of Vanilla XGBoost over corruption levels, kind: mean}
    - {value: vanilla_xgboost.variance_ratio.max, printed: "0.6", says: Highest mean VR of Vanilla XGBoost over corruption levels, kind: mean}
    - {value: wmape_flat, printed: "true", says: CD's wMAPE stays flat under calendar corruption, of_cd: true}
    - {value: peer_has_higher_wmape, printed: "true", says: Vanilla XGBoost's wMAPE exceeds CD's at every corruption level, of_cd: true}
    - {value: two_orders_at_every_level, printed: "true", says: "Under corruption, Vanilla XGBoost's VR stays two orders above CD's", of_cd: true}
- place: Real-data adversarial test
  line: 1577
  n: 50
  claims:
    - {value: cd.clean.nonzeros, printed: "1.9", says: Mean non-zero shocks with the clean calendar, quantity: cd_nonzero_shocks, kind: mean}
    - {value: cd.flipped_70.nonzeros, printed: "54.2", says: Mean non-zero shocks at 70% corruption, kind: mean}
    - {value: shocks_multiply, printed: "true", says: Calendar corruption raises the number of non-zero shocks, of_cd: true}
