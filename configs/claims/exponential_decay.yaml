- place: Ablation, pure exponential decay
  line: 1631
  claims:
    - {value: same_nonzeros, printed: "true", says: Exponential decay gives about as many shocks as the signed kernel}
