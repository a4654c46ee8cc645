- place: Appendix EDMD
  line: 1904
  n: 476
  claims:
    - {value: favorita.cd_parametric.variance_ratio, printed: "0.0053", says: Median VR on Favorita with own parametric kernels}
    - {value: favorita.cd_parametric.wmape, printed: "0.886", says: Median wMAPE on Favorita with own parametric kernels}
    - {value: favorita.cd_parametric.safety_stock, printed: "0.256", says: Median safety stock on Favorita with own parametric kernels}
    - {value: favorita.cd_edmd_category.variance_ratio, printed: "0.0072", says: Median VR on Favorita with category EDMD kernels}
    - {value: favorita.cd_edmd_category.wmape, printed: "0.870", says: Median wMAPE on Favorita with category EDMD kernels}
    - {value: favorita.cd_edmd_category.safety_stock, printed: "0.265", says: Median safety stock on Favorita with category EDMD kernels}
    - {value: favorita.cd_edmd_global.variance_ratio, printed: "0.0073", says: Median VR on Favorita with the global EDMD kernel}
    - {value: favorita.cd_edmd_global.wmape, printed: "0.868", says: Median wMAPE on Favorita with the global EDMD kernel}
    - {value: favorita.cd_edmd_global.safety_stock, printed: "0.271", says: Median safety stock on Favorita with the global EDMD kernel}
    - {value: favorita.cd_edmd_category.p, printed: "0.004", says: "Wilcoxon p, parametric against category EDMD VR on Favorita", limits: [0, 1]}
    - {value: favorita.cd_edmd_global.p, printed: "<0.001", says: "Wilcoxon p, parametric against global EDMD VR on Favorita", limits: [0, 1]}
    - {value: favorita.parametric_lower, printed: "true", says: Parametric kernels give lower median VR than EDMD's on Favorita}
    - {value: favorita.ten_times_closer, printed: "true", says: Favorita's VR gap between kernels is a tenth of that to XGBoost}
    - {value: favorita.tuned_xgboost.variance_ratio, printed: "0.043", says: Median VR of Tuned XGBoost on Favorita, quantity: favorita_xgboost_vr}
- place: Appendix EDMD
  line: 1906
  n: 476
  claims:
    - {value: favorita.global.gap, tag: text, printed: "1.93", says: Abscissa gap of the Favorita global operator}
    - {value: favorita.global.max_norm, tag: text, printed: "10.2", says: Peak norm of powers of the Favorita global operator}
    - {value: favorita.bread_bakery.max_norm, tag: text, printed: "45.9", says: Peak norm of powers of the Favorita bread/bakery operator}
    - {value: favorita_larger.gap, printed: "true", says: The global operator's abscissa gap is larger on Favorita than M5}
    - {value: favorita_larger.max_norm, printed: "true", says: The global operator's transient growth is larger on Favorita than M5}
    - {value: favorita.closer_than_boosted, printed: "true", says: "On Favorita, EDMD's VR is nearer the parametric kernel's than XGBoost's"}
- place: Appendix EDMD
  line: 1906
  n: 500
  claims:
    - {value: m5.global.gap, tag: text, printed: "0.68", says: Abscissa gap of the M5 global operator}
    - {value: m5.global.max_norm, tag: text, printed: "7.4", says: Peak norm of powers of the M5 global operator}
    - {value: m5.hobbies.max_norm, tag: text, printed: "11.6", says: Peak norm of powers of the M5 hobbies operator}
- place: Table edmd_cross_dataset
  line: 1919
  n: 500
  claims:
    - {value: m5.foods.radius, printed: "0.983", says: Spectral radius of the M5 foods operator}
    - {value: m5.foods.gap, printed: "0.957", says: Abscissa gap of the M5 foods operator}
    - {value: m5.foods.max_norm, printed: "7.43", says: Peak norm of powers of the M5 foods operator}
- place: Table edmd_cross_dataset
  line: 1920
  n: 500
  claims:
    - {value: m5.household.radius, printed: "0.978", says: Spectral radius of the M5 household operator}
    - {value: m5.household.gap, printed: "0.594", says: Abscissa gap of the M5 household operator}
    - {value: m5.household.max_norm, printed: "8.74", says: Peak norm of powers of the M5 household operator}
- place: Table edmd_cross_dataset
  line: 1921
  n: 500
  claims:
    - {value: m5.hobbies.radius, printed: "0.970", says: Spectral radius of the M5 hobbies operator}
    - {value: m5.hobbies.gap, printed: "1.395", says: Abscissa gap of the M5 hobbies operator}
    - {value: m5.hobbies.max_norm, printed: "11.58", says: Peak norm of powers of the M5 hobbies operator}
- place: Table edmd_cross_dataset
  line: 1922
  n: 500
  claims:
    - {value: m5.global.radius, printed: "0.979", says: Spectral radius of the M5 global operator}
    - {value: m5.global.gap, printed: "0.677", says: Abscissa gap of the M5 global operator}
    - {value: m5.global.max_norm, printed: "7.43", says: Peak norm of powers of the M5 global operator}
    - {value: m5.cd_edmd_global.variance_ratio, printed: "0.0022", says: Median VR on M5 with the global EDMD kernel, n: 200, quantity: edmd_global_vr_m5}
    - {value: m5.cd_edmd_global.wmape, printed: "1.034", says: Median wMAPE on M5 with the global EDMD kernel, n: 200, quantity: edmd_global_wmape_m5}
- place: Table edmd_cross_dataset
  line: 1924
  n: 476
  claims:
    - {value: favorita.dairy.radius, printed: "0.990", says: Spectral radius of the Favorita dairy operator}
    - {value: favorita.dairy.gap, printed: "0.257", says: Abscissa gap of the Favorita dairy operator}
    - {value: favorita.dairy.max_norm, printed: "2.83", says: Peak norm of powers of the Favorita dairy operator}
- place: Table edmd_cross_dataset
  line: 1925
  n: 476
  claims:
    - {value: favorita.grocery_i.radius, printed: "0.981", says: Spectral radius of the Favorita Grocery I operator}
    - {value: favorita.grocery_i.gap, printed: "3.097", says: Abscissa gap of the Favorita Grocery I operator}
    - {value: favorita.grocery_i.max_norm, printed: "10.46", says: Peak norm of powers of the Favorita Grocery I operator}
- place: Table edmd_cross_dataset
  line: 1926
  n: 476
  claims:
    - {value: favorita.bread_bakery.radius, printed: "0.987", says: Spectral radius of the Favorita bread/bakery operator}
    - {value: favorita.bread_bakery.gap, printed: "18.403", says: Abscissa gap of the Favorita bread/bakery operator}
    - {value: favorita.bread_bakery.max_norm, printed: "45.88", says: Peak norm of powers of the Favorita bread/bakery operator}
- place: Table edmd_cross_dataset
  line: 1927
  n: 476
  claims:
    - {value: favorita.global.radius, printed: "0.977", says: Spectral radius of the Favorita global operator}
    - {value: favorita.global.gap, printed: "1.935", says: Abscissa gap of the Favorita global operator}
    - {value: favorita.global.max_norm, printed: "10.21", says: Peak norm of powers of the Favorita global operator}
    - {value: favorita.cd_edmd_global.variance_ratio, tag: table, printed: "0.0073", says: Median VR on Favorita with the global EDMD kernel}
    - {value: favorita.cd_edmd_global.wmape, tag: table, printed: "0.868", says: Median wMAPE on Favorita with the global EDMD kernel}
