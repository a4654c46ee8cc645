- place: Method
  line: 224
  n: 1
  claims:
    - {value: error_ratio, printed: "6.5", says: CCF's kernel error over the two-stage estimator's}
- place: Figure synthetic_ccf
  line: 1606
  n: 1
  claims:
    - {value: ccf.error, printed: "3.86", says: L2 error of the kernel from cross-correlation}
    - {value: two_stage.error, printed: "0.60", says: L2 error of the two-stage kernel}
- place: CCF benchmark
  line: 1613
  n: 1
  claims:
    - {value: truth.surge_then_vacuum, printed: "true", says: "The true kernel is positive at lags 0-1, negative at 2-5", by_construction: true}
    - {value: ccf.misses_vacuum, printed: "true", says: The CCF kernel has the wrong sign at lags 2-5}
    - {value: two_stage.surge_then_vacuum, printed: "true", says: The two-stage kernel has the true signs at lags 0-5}
    - {value: two_stage.lower_nonzeros, printed: "true", says: The two-stage kernel gives fewer shocks than the CCF kernel}
    - {value: two_stage.lower_variance_ratio, printed: "true", says: The two-stage kernel gives a lower VR than the CCF kernel}
