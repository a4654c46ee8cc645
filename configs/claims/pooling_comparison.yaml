- place: Partial pooling
  line: 256
  n: 200
  claims:
    - {value: same_reconstruction, printed: "true", says: Pooled kernels reconstruct demand about as well as own kernels}
    - {value: better_reconstruction, printed: "true", says: Pooled kernels have a lower reconstruction RMSE than own kernels}
    - {value: no_shocks_at_median, printed: "true", says: The median series has no shocks under any pooling, quantity: cd_nonzero_shocks}
- place: Partial pooling, empirical validation
  line: 462
  n: 200
  claims:
    - {value: cd_category.wmape.mean, tag: text, printed: "1.086", says: "Mean wMAPE, category kernels", quantity: pooled_wmape}
    - {value: cd_sku.wmape.mean, tag: text, printed: "1.053", says: "Mean wMAPE, own kernels", quantity: own_kernel_wmape}
    - {value: wmape_increase, printed: "3", says: Percent by which pooling kernels raises mean wMAPE, limits: [-.inf, .inf]}
    - {value: same_wmape, printed: "true", says: Pooled and own kernels give nearly the same mean wMAPE, of_cd: true}
    - {value: same_variance_ratio, printed: "true", says: Pooled and own kernels give nearly the same median VR, of_cd: true}
- place: Table pooling_comparison
  line: 1689
  n: 200
  claims:
    - {value: cd_sku.wmape.mean, printed: "1.021", says: "Mean wMAPE, own kernels", quantity: own_kernel_wmape}
    - {value: cd_sku.wmape.sd, printed: "0.088", says: "SD of wMAPE, own kernels"}
    - {value: cd_sku.rmse.mean, printed: "1.635", says: "Mean RMSE, own kernels"}
    - {value: cd_sku.rmse.sd, printed: "2.537", says: "SD of RMSE, own kernels"}
    - {value: cd_sku.variance_ratio.mean, printed: "0.0051", says: "Mean VR, own kernels"}
    - {value: cd_sku.variance_ratio.sd, printed: "0.023", says: "SD of VR, own kernels"}
    - {value: cd_sku.safety_stock.mean, printed: "0.032", says: "Mean safety stock, own kernels"}
    - {value: cd_sku.safety_stock.sd, printed: "0.065", says: "SD of safety stock, own kernels"}
- place: Table pooling_comparison
  line: 1690
  n: 200
  claims:
    - {value: cd_category.wmape.mean, printed: "1.022", says: "Mean wMAPE, category kernels", quantity: pooled_wmape}
    - {value: cd_category.wmape.sd, printed: "0.089", says: "SD of wMAPE, category kernels"}
    - {value: cd_category.rmse.mean, printed: "1.630", says: "Mean RMSE, category kernels"}
    - {value: cd_category.rmse.sd, printed: "2.488", says: "SD of RMSE, category kernels"}
    - {value: cd_category.variance_ratio.mean, printed: "0.0042", says: "Mean VR, category kernels"}
    - {value: cd_category.variance_ratio.sd, printed: "0.017", says: "SD of VR, category kernels"}
    - {value: cd_category.safety_stock.mean, printed: "0.032", says: "Mean safety stock, category kernels"}
    - {value: cd_category.safety_stock.sd, printed: "0.062", says: "SD of safety stock, category kernels"}
- place: Table pooling_comparison
  line: 1691
  n: 200
  claims:
    - {value: cd_global.wmape.mean, printed: "1.022", says: "Mean wMAPE, global kernel"}
    - {value: cd_global.wmape.sd, printed: "0.089", says: "SD of wMAPE, global kernel"}
    - {value: cd_global.rmse.mean, printed: "1.630", says: "Mean RMSE, global kernel"}
    - {value: cd_global.rmse.sd, printed: "2.488", says: "SD of RMSE, global kernel"}
    - {value: cd_global.variance_ratio.mean, printed: "0.0042", says: "Mean VR, global kernel"}
    - {value: cd_global.variance_ratio.sd, printed: "0.017", says: "SD of VR, global kernel"}
    - {value: cd_global.safety_stock.mean, printed: "0.032", says: "Mean safety stock, global kernel"}
    - {value: cd_global.safety_stock.sd, printed: "0.062", says: "SD of safety stock, global kernel"}
