- place: Falsification tests (main text)
  line: 303
  n: 1
  claims:
    - {value: sparsity.reduction, printed: "70", says: Fewer shocks than the identity operator on synthetic data (%)}
    - {value: smoothness.reduction, printed: "96", says: Synthetic baseline is smoother than demand by (%)}
    - {value: variance.ratio, printed: "<1.0", says: VR of CD on the synthetic series}
- place: Falsification test 1
  line: 1312
  n: 1
  claims:
    - {value: recovery.error, printed: "<30", says: Error of the kernel's recovered time constants (%), quantity: synthetic_recovery_error, repeat_of: three_pass}
- place: Falsification test 2
  line: 1313
  n: 1
  claims:
    - {value: sparsity.passes, printed: "true", says: The kernel operator needs fewer shocks than the identity}
- place: Falsification test 3
  line: 1314
  n: 1
  claims:
    - {value: variance.passes, printed: "true", says: The synthetic forecast varies less than demand, of_cd: true}
- place: Falsification test 4
  line: 1315
  n: 1
  claims:
    - {value: causality.passes, printed: "true", says: A non-causal operator does not improve held-out RMSE}
- place: Falsification test 5
  line: 1316
  n: 1
  claims:
    - {value: smoothness.passes, printed: "true", says: The recovered baseline is smoother than demand}
- place: Falsification results
  line: 1319
  n: 1
  claims:
    - {value: three_pass, printed: "true", says: "Falsification tests 2, 3 and 5 pass, and test 1 fails"}
    - {value: recovery.tau2, printed: "66", says: Error of the recovered vacuum time constant (%), quantity: synthetic_recovery_error}
    - {value: in_sample.causal, tag: results, printed: "6.057", says: "Test RMSE of the causal operator, read as in-sample fit"}
    - {value: in_sample.non_causal, tag: results, printed: "6.057", says: "Test RMSE of the non-causal operator, read as in-sample fit"}
- place: Non-causal ablation
  line: 1626
  n: 1
  claims:
    - {value: in_sample.causal, printed: "6.057", says: "Test RMSE of the causal operator, read as in-sample fit"}
    - {value: in_sample.non_causal, printed: "6.057", says: "Test RMSE of the non-causal operator, read as in-sample fit"}
