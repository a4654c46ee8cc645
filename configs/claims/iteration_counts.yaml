# A range of iterations is read as the typical count: it must hold the median.
- place: Computational complexity
  line: 561
  n: 30490
  claims:
    - {value: ista.median, printed: "50 to 100", says: Typical ISTA steps to converge}
- place: Convergence of stage 1
  line: 574
  n: 30490
  claims:
    - {value: irls.median, printed: "10 to 15", says: Typical rounds of detrending on M5}
    - {value: irls.max, printed: "<=30", says: Most rounds of detrending on any M5 series, kind: never}
- place: Convergence of stage 3
  line: 578
  n: 30490
  claims:
    - {value: ista_warm.median, printed: "50 to 100", says: Typical warm-started ISTA steps to converge}
    - {value: osqp_warm.median, printed: "50 to 100", says: Typical warm-started OSQP iterations to converge}
