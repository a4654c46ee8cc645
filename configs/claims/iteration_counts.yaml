- place: Computational complexity
  line: 561
  n: 30490
  claims:
    - {value: ista.lower_quartile, printed: "50", says: Lower quartile of ISTA steps to converge}
    - {value: ista.upper_quartile, printed: "<=100", says: Upper quartile of ISTA steps to converge}
- place: Convergence of stage 1
  line: 574
  n: 30490
  claims:
    - {value: irls.lower_quartile, printed: "10", says: Lower quartile of rounds of detrending on M5}
    - {value: irls.upper_quartile, printed: "<=15", says: Upper quartile of rounds of detrending on M5}
    - {value: irls.max, printed: "<=30", says: Most rounds of detrending on any M5 series}
- place: Convergence of stage 3
  line: 578
  n: 30490
  claims:
    - {value: ista_warm.lower_quartile, printed: "50", says: Lower quartile of warm-started ISTA steps to converge}
    - {value: ista_warm.upper_quartile, printed: "<=100", says: Upper quartile of warm-started ISTA steps to converge}
    - {value: osqp_warm.lower_quartile, printed: "50", says: Lower quartile of warm-started OSQP iterations to converge}
    - {value: osqp_warm.upper_quartile, printed: "<=100", says: Upper quartile of warm-started OSQP iterations to converge}
