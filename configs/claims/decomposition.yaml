- place: Robustness
  line: 445
  n: 20
  claims:
    - {value: fewer_shocks_percent, printed: "27", says: Percent fewer shocks with the kernel than the true identity, limits: [-.inf, .inf]}
- place: Table decomposition
  line: 1553
  n: 20
  claims:
    - {value: cd_identity.reconstruction_rmse.mean, printed: "2.31", says: "Mean reconstruction RMSE, true identity"}
    - {value: cd_identity.reconstruction_rmse.sd, printed: "1.84", says: "SD of reconstruction RMSE, true identity"}
    - {value: cd_identity.nonzeros.mean, printed: "42.5", says: "Mean non-zero shocks, true identity"}
    - {value: cd_identity.nonzeros.sd, printed: "12.3", says: "SD of non-zero shocks, true identity"}
    - {value: cd_identity.smoothness.mean, printed: "18.73", says: "Mean baseline smoothness, true identity"}
    - {value: cd_identity.smoothness.sd, printed: "4.21", says: "SD of baseline smoothness, true identity"}
- place: Table decomposition
  line: 1554
  n: 20
  claims:
    - {value: cd_sku.reconstruction_rmse.mean, printed: "2.07", says: "Mean reconstruction RMSE, kernel-modulated operator"}
    - {value: cd_sku.reconstruction_rmse.sd, printed: "1.62", says: "SD of reconstruction RMSE, kernel-modulated operator"}
    - {value: cd_sku.nonzeros.mean, printed: "31.2", says: "Mean non-zero shocks, kernel-modulated operator", quantity: cd_nonzero_shocks}
    - {value: cd_sku.nonzeros.sd, printed: "9.7", says: "SD of non-zero shocks, kernel-modulated operator"}
    - {value: cd_sku.smoothness.mean, printed: "15.58", says: "Mean baseline smoothness, kernel-modulated operator"}
    - {value: cd_sku.smoothness.sd, printed: "3.89", says: "SD of baseline smoothness, kernel-modulated operator"}
- place: Appendix decomposition
  line: 1559
  n: 20
  claims:
    - {value: lower_rmse_percent, printed: "10", says: Percent lower reconstruction RMSE with the kernel than the true identity, limits: [-.inf, .inf]}
    - {value: smoother_baseline, printed: "true", says: The kernel gives a smoother baseline than the true identity}
- place: Ablation, identity operator
  line: 1621
  n: 20
  claims:
    - {value: cd_identity.variance_ratio.mean, printed: "0.15", says: "Mean VR, true identity", quantity: identity_vr}
    - {value: cd_identity.variance_ratio.sd, printed: "0.08", says: "SD of VR, true identity"}
    - {value: lower_variance_ratio, printed: "true", says: The kernel gives a lower VR than the true identity}
