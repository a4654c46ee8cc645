- place: Appendix timing
  line: 1517
  n: 50
  claims:
    - {value: clean.nonzeros.median, printed: "1.4", says: "Median non-zero shocks, CD with the clean calendar", quantity: cd_nonzero_shocks}
- place: Table timing_shift
  line: 1528
  n: 50
  claims:
    - {value: later_1.wmape.mean, printed: "0.943", says: "Mean wMAPE, CD with events 1 day late"}
    - {value: later_1.wmape.sd, printed: "0.066", says: "SD of wMAPE, CD with events 1 day late"}
    - {value: later_1.variance_ratio.mean, printed: "-0.992", says: "Mean VR, CD with events 1 day late"}
    - {value: later_1.variance_ratio.sd, printed: "0.005", says: "SD of VR, CD with events 1 day late"}
    - {value: later_1.nonzeros.mean, printed: "1.3", says: "Mean non-zero shocks, CD with events 1 day late"}
    - {value: later_1.nonzeros.sd, printed: "4.0", says: "SD of non-zero shocks, CD with events 1 day late"}
- place: Table timing_shift
  line: 1529
  n: 50
  claims:
    - {value: later_2.wmape.mean, printed: "0.942", says: "Mean wMAPE, CD with events 2 days late"}
    - {value: later_2.wmape.sd, printed: "0.064", says: "SD of wMAPE, CD with events 2 days late"}
    - {value: later_2.variance_ratio.mean, printed: "-0.992", says: "Mean VR, CD with events 2 days late"}
    - {value: later_2.variance_ratio.sd, printed: "0.005", says: "SD of VR, CD with events 2 days late"}
    - {value: later_2.nonzeros.mean, printed: "1.4", says: "Mean non-zero shocks, CD with events 2 days late"}
    - {value: later_2.nonzeros.sd, printed: "4.2", says: "SD of non-zero shocks, CD with events 2 days late"}
- place: Table timing_shift
  line: 1530
  n: 50
  claims:
    - {value: later_3.wmape.mean, printed: "0.941", says: "Mean wMAPE, CD with events 3 days late"}
    - {value: later_3.wmape.sd, printed: "0.064", says: "SD of wMAPE, CD with events 3 days late"}
    - {value: later_3.variance_ratio.mean, printed: "-0.992", says: "Mean VR, CD with events 3 days late"}
    - {value: later_3.variance_ratio.sd, printed: "0.005", says: "SD of VR, CD with events 3 days late"}
    - {value: later_3.nonzeros.mean, printed: "1.4", says: "Mean non-zero shocks, CD with events 3 days late"}
    - {value: later_3.nonzeros.sd, printed: "3.7", says: "SD of non-zero shocks, CD with events 3 days late"}
- place: Table timing_shift
  line: 1531
  n: 50
  claims:
    - {value: clean.wmape.mean, printed: "0.942", says: "Mean wMAPE, CD with the clean calendar", quantity: cd_wmape_50_clean}
    - {value: clean.wmape.sd, printed: "0.064", says: "SD of wMAPE, CD with the clean calendar"}
    - {value: clean.variance_ratio.mean, printed: "-0.992", says: "Mean VR, CD with the clean calendar", quantity: cd_vr_50_clean}
    - {value: clean.variance_ratio.sd, printed: "0.005", says: "SD of VR, CD with the clean calendar"}
    - {value: clean.nonzeros.mean, printed: "1.4", says: "Mean non-zero shocks, CD with the clean calendar", quantity: cd_nonzero_shocks}
    - {value: clean.nonzeros.sd, printed: "4.3", says: "SD of non-zero shocks, CD with the clean calendar"}
- place: Appendix timing
  line: 1536
  n: 50
  claims:
    - {value: wmape.least, printed: "0.941", says: Lowest mean wMAPE of CD over the timing shifts}
    - {value: wmape.most, printed: "0.943", says: Highest mean wMAPE of CD over the timing shifts}
    - {value: wmape_unchanged, printed: "true", says: Shifting events either way hardly changes CD's mean wMAPE, of_cd: true}
