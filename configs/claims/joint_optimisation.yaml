- place: Identifiability, footnote
  line: 150
  n: 50
  claims:
    - {value: cd_sku.nonzeros.median, printed: "1.9", says: "Median non-zero shocks, two stages", quantity: cd_nonzero_shocks}
    - {value: cd_joint.nonzeros.median, printed: "95.6", says: "Median non-zero shocks, joint optimisation"}
- place: Ablation summary
  line: 468
  n: 50
  claims:
    - {value: joint_has_more_shocks, printed: "true", says: Joint optimisation gives more shocks than two stages}
    - {value: joint_has_lower_variance_ratio, printed: "true", says: Joint optimisation gives a lower mean VR than two stages}
- place: Ablation, joint optimisation
  line: 1636
  n: 50
  claims:
    - {value: cd_joint.variance_ratio.mean, printed: "0.0003", says: "Mean VR, joint optimisation"}
    - {value: cd_sku.variance_ratio.mean, printed: "0.0043", says: "Mean VR, two stages", quantity: cd_vr_50_clean}
    - {value: cd_joint.wmape.mean, printed: "1.01", says: "Mean wMAPE, joint optimisation"}
    - {value: cd_sku.wmape.mean, printed: "1.03", says: "Mean wMAPE, two stages", quantity: cd_wmape_50_clean}
    - {value: cd_joint.nonzeros.mean, printed: "95.6", says: "Mean non-zero shocks, joint optimisation"}
    - {value: cd_sku.nonzeros.mean, printed: "1.9", says: "Mean non-zero shocks, two stages", quantity: cd_nonzero_shocks}
    - {value: cd_joint.rmse.mean, printed: "1.55", says: "Mean RMSE, joint optimisation"}
    - {value: cd_sku.rmse.mean, printed: "1.36", says: "Mean RMSE, two stages"}
