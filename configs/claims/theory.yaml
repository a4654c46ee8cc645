- place: Lemma (exact profiling)
  line: 643
  theorem: true
  claims:
    - {value: profiling.holds, printed: "true", says: Profiling out the baseline leaves a Lasso, kind: never}
- place: Theorem 1(a)
  line: 724
  theorem: true
  claims:
    - {value: known.support.holds, printed: "true", says: "Under its assumptions, CD includes no false shock"}
- place: Theorem 1(b)
  line: 727
  theorem: true
  claims:
    - {value: known.shocks.holds, printed: "true", says: The bound on the shocks' error holds}
- place: Theorem 1(c)
  line: 731
  theorem: true
  claims:
    - {value: known.signs.holds, printed: "true", says: Large enough shocks are recovered with their signs}
- place: Theorem 1(d)
  line: 736
  theorem: true
  claims:
    - {value: known.baseline.holds, printed: "true", says: The bound on the baseline's error holds}
- place: Remark (degrees of freedom)
  line: 891
  claims:
    - {value: periodic_spectrum, printed: "true", says: The printed eigenvalues are exact for the periodic second difference}
- place: Remark (degrees of freedom)
  line: 901
  claims:
    - {value: noise_floor_far_below, printed: "true", says: The baseline's noise floor is under half the naive one}
- place: Proposition (ridge)
  line: 942
  theorem: true
  claims:
    - {value: ridge.holds, printed: "true", says: The bound on the ridge kernel's error holds}
- place: Theorem 2
  line: 1027
  theorem: true
  claims:
    - {value: estimated.support.holds, printed: "true", says: "With an estimated kernel, CD includes no false shock"}
    - {value: estimated.shocks.holds, printed: "true", says: "With an estimated kernel, the shock bound holds"}
    - {value: estimated.signs.holds, printed: "true", says: "With an estimated kernel, large shocks keep their signs"}
- place: Theorem 2
  line: 1030
  theorem: true
  claims:
    - {value: estimated.baseline.holds, printed: "true", says: "With an estimated kernel, the baseline bound holds"}
- place: Corollary (temporal VR)
  line: 1084
  theorem: true
  claims:
    - {value: estimated.variance.holds, printed: "true", says: The bound on the baseline's SD holds}
- place: Corollary (temporal VR)
  line: 1097
  theorem: true
  claims:
    - {value: estimated.inflation.holds, printed: "true", says: The bound on the baseline's VR holds}
- place: Theorem 3
  line: 1174
  theorem: true
  claims:
    - {value: pooling.concentration.holds, printed: "true", says: The pooled median kernel concentrates as bounded}
- place: Theorem 3
  line: 1191
  theorem: true
  claims:
    - {value: pooling.risk.holds, printed: "true", says: The bound on pooling's excess risk holds}
