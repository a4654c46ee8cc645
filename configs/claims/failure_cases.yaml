- place: Failure cases
  line: 440
  n: 200
  claims:
    - {value: m5.losses, printed: "3", says: M5 series of 200 with CD's VR above Tuned XGBoost's}
    - {value: m5.loss_rate, printed: "1.5", says: Percentage of M5 series with CD's VR above Tuned XGBoost's, quantity: vr_losses_m5}
- place: Failure cases
  line: 440
  n: 2669
  claims:
    - {value: favorita.no_losses, printed: "true", says: On no Favorita series is CD's VR above Tuned XGBoost's, quantity: vr_losses_favorita}
