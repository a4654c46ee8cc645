- place: Table scale_validation
  line: 322
  n: 30490
  claims:
    - {value: category.wmape.mean, printed: "1.04", says: "Mean wMAPE of CD on M5, category pooled"}
    - {value: category.wmape.sd, printed: "0.24", says: "SD of wMAPE of CD on M5, category pooled"}
    - {value: category.variance_ratio.mean, printed: "0.008", says: "Mean VR of CD on M5, category pooled"}
    - {value: category.variance_ratio.sd, printed: "0.13", says: "SD of VR of CD on M5, category pooled"}
    - {value: category.safety_stock.mean, printed: "0.038", says: "Mean safety stock of CD on M5, category pooled"}
    - {value: category.safety_stock.sd, printed: "0.09", says: "SD of safety stock of CD on M5, category pooled"}
- place: Table scale_validation
  line: 323
  n: 30490
  claims:
    - {value: category.wmape.median, printed: "1.01", says: "Median wMAPE of CD on M5, category pooled"}
    - {value: category.variance_ratio.median, printed: "0.0007", says: "Median VR of CD on M5, category pooled"}
    - {value: category.safety_stock.median, printed: "0.016", says: "Median safety stock of CD on M5, category pooled"}
- place: Table scale_validation
  line: 325
  n: 30490
  claims:
    - {value: global.wmape.mean, printed: "1.04", says: "Mean wMAPE of CD on M5, global pooled"}
    - {value: global.wmape.sd, printed: "0.24", says: "SD of wMAPE of CD on M5, global pooled"}
    - {value: global.variance_ratio.mean, printed: "0.008", says: "Mean VR of CD on M5, global pooled"}
    - {value: global.variance_ratio.sd, printed: "0.12", says: "SD of VR of CD on M5, global pooled"}
    - {value: global.safety_stock.mean, printed: "0.038", says: "Mean safety stock of CD on M5, global pooled"}
    - {value: global.safety_stock.sd, printed: "0.09", says: "SD of safety stock of CD on M5, global pooled"}
- place: Table scale_validation
  line: 326
  n: 30490
  claims:
    - {value: global.wmape.median, printed: "1.01", says: "Median wMAPE of CD on M5, global pooled", headline: true}
    - {value: global.variance_ratio.median, printed: "0.0007", says: "Median VR of CD on M5, global pooled", headline: true}
    - {value: global.safety_stock.median, printed: "0.016", says: "Median safety stock of CD on M5, global pooled", headline: true}
- place: Abstract
  line: 54
  n: 30490
  claims:
    - {value: series, printed: "30,490", says: M5 series evaluated}
    - {value: global.variance_ratio.median, tag: abstract, printed: "0.0007", says: Median VR of CD on M5, quantity: cd_median_vr_m5}
- place: Finding 1
  line: 334
  n: 30490
  claims:
    - {value: series_kept, printed: "29,678", says: M5 series with a defined VR}
    - {value: category.variance_ratio.median, tag: finding_1, printed: "0.0007", says: Median VR of CD on the catalog}
    - {value: category.variance_ratio.mean, tag: finding_1, printed: "0.008", says: Mean VR of CD on the catalog}
    - {value: category.variance_ratio.sd, tag: finding_1, printed: "0.13", says: SD of CD's VR on the catalog}
