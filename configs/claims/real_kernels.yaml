- place: Real kernel recovery
  line: 1321
  n: 500
  claims:
    - {value: fit_misses_tail, printed: "true", says: The parametric kernel lies below the measured tail in every category}
- place: Appendix real_kernels
  line: 1729
  n: 500
  claims:
    - {value: never_negative, printed: "true", says: Every category's median response is positive at every lag}
    - {value: foods.minimum, printed: "0.0009", says: "Lowest point of the median response, foods", limits: [-.inf, .inf]}
    - {value: household.minimum, printed: "0.0092", says: "Lowest point of the median response, household", limits: [-.inf, .inf]}
    - {value: hobbies.minimum, printed: "0.0833", says: "Lowest point of the median response, hobbies", limits: [-.inf, .inf]}
