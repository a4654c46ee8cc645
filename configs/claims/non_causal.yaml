- place: Ablation, non-causal operator
  line: 1626
  claims:
    - {value: same_reconstruction_rmse, printed: "true", says: A non-causal operator has about the same training RMSE on M5}
    - {value: same_rmse, printed: "true", says: A non-causal operator has about the same test RMSE on M5, of_cd: true}
