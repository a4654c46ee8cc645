- place: Definition of the Variance Ratio
  line: 436
  claims:
    - {value: cd.safety_stock.spearman, printed: "0.692", says: Correlation of VR with safety stock, limits: [-1, 1]}
- place: Appendix on the Variance Ratio
  line: 1770
  claims:
    - {value: cd.wmape.spearman, printed: "-0.021", says: Correlation of CD's VR with its wMAPE, limits: [-1, 1]}
- place: Appendix on the Variance Ratio
  line: 1770
  claims:
    - {value: constant_forecast, printed: "0", says: VR of a constant forecast, quantity: vr_range}
- place: Appendix on the Variance Ratio
  line: 1772
  claims:
    - {value: constant_forecast, tag: appendix, printed: "-1.0", says: VR of a constant forecast, quantity: vr_range}
