- place: Abstract
  line: 54
  n: 2000
  claims:
    - {value: m5.matches_impulse, printed: "true", says: On M5 the learned kernel performs like the impulse kernel, headline: true, of_cd: true}
    - {value: hobbies.improves_all, printed: "true", says: "On hobbies the kernel lowers median VR, wMAPE and safety stock", headline: true, n: 748, of_cd: true, conclusion: "The learned kernel helps on hobbies"}
    - {value: favorita.matches_impulse, printed: "true", says: On Favorita the learned kernel performs like the impulse kernel, n: 2845, of_cd: true}
- place: Contribution 1
  line: 80
  n: 2000
  claims:
    - {value: m5.never_degrades, printed: "true", says: On M5 the learned kernel is no worse than the impulse, of_cd: true}
- place: Finding 4c, M5
  line: 405
  n: 500
  claims:
    - {value: m5.kernel.lag_1, printed: "0.08", says: M5's global kernel at lag 1, limits: [-.inf, .inf]}
    - {value: m5.kernel.lag_2, printed: "-0.01", says: M5's global kernel at lag 2, limits: [-.inf, .inf]}
- place: Finding 4c, hobbies
  line: 405
  n: 748
  claims:
    - {value: hobbies.kernel.carry_over_percent, printed: "23.5", says: Percent of the hobbies kernel's energy beyond the event day}
    - {value: hobbies.kernel.lag_1, printed: "0.49", says: The hobbies kernel at lag 1, limits: [-.inf, .inf]}
    - {value: hobbies.kernel.lag_2, printed: "0.24", says: The hobbies kernel at lag 2, limits: [-.inf, .inf]}
    - {value: hobbies.kernel.lag_3, printed: "0.11", says: The hobbies kernel at lag 3, limits: [-.inf, .inf]}
    - {value: hobbies.win_rate.variance_ratio, printed: "66.8", says: Percent of hobbies where the kernel beats the impulse on VR}
    - {value: hobbies.win_rate.wmape, printed: "72.3", says: Percent of hobbies where the kernel beats the impulse on wMAPE}
    - {value: hobbies.series, printed: "748", says: Series in the hobbies ablation}
- place: Finding 4c, Favorita
  line: 405
  n: 2845
  claims:
    - {value: favorita.kernel.lag_1, printed: "0.13", says: Favorita's promotion kernel at lag 1, limits: [-.inf, .inf]}
    - {value: favorita.kernel.lag_2, printed: "-0.01", says: Favorita's promotion kernel at lag 2, limits: [-.inf, .inf]}
- place: Table kernel_ablation
  line: 1756
  n: 2000
  claims:
    - {value: m5.kernel.carry_over, printed: "0.01", says: "Share of kernel energy beyond lag 0, M5", n: 500, limits: [0, 1]}
    - {value: m5.learned.variance_ratio, printed: "0.0006", says: "Median VR with the learned kernel, M5", quantity: cd_median_vr_m5}
    - {value: m5.learned.wmape, printed: "1.010", says: "Median wMAPE with the learned kernel, M5"}
    - {value: m5.learned.safety_stock, printed: "0.016", says: "Median safety stock with the learned kernel, M5"}
- place: Table kernel_ablation
  line: 1757
  n: 2000
  claims:
    - {value: m5.impulse.variance_ratio, printed: "0.0007", says: "Median VR with the impulse kernel, M5", quantity: identity_vr}
    - {value: m5.impulse.wmape, printed: "1.010", says: "Median wMAPE with the impulse kernel, M5"}
    - {value: m5.impulse.safety_stock, printed: "0.016", says: "Median safety stock with the impulse kernel, M5"}
- place: Table kernel_ablation
  line: 1759
  n: 748
  claims:
    - {value: hobbies.kernel.carry_over, printed: "0.24", says: "Share of kernel energy beyond lag 0, hobbies", limits: [0, 1]}
    - {value: hobbies.learned.variance_ratio, printed: "0.0014", says: "Median VR with the learned kernel, hobbies"}
    - {value: hobbies.learned.wmape, printed: "1.060", says: "Median wMAPE with the learned kernel, hobbies"}
    - {value: hobbies.learned.safety_stock, printed: "0.028", says: "Median safety stock with the learned kernel, hobbies"}
- place: Table kernel_ablation
  line: 1760
  n: 748
  claims:
    - {value: hobbies.impulse.variance_ratio, printed: "0.0018", says: "Median VR with the impulse kernel, hobbies"}
    - {value: hobbies.impulse.wmape, printed: "1.072", says: "Median wMAPE with the impulse kernel, hobbies"}
    - {value: hobbies.impulse.safety_stock, printed: "0.032", says: "Median safety stock with the impulse kernel, hobbies"}
- place: Table kernel_ablation
  line: 1762
  n: 2845
  claims:
    - {value: favorita.kernel.carry_over, printed: "0.02", says: "Share of kernel energy beyond lag 0, Favorita", limits: [0, 1]}
    - {value: favorita.learned.variance_ratio, printed: "0.0072", says: "Median VR with the learned kernel, Favorita"}
    - {value: favorita.learned.wmape, printed: "0.931", says: "Median wMAPE with the learned kernel, Favorita"}
    - {value: favorita.learned.safety_stock, printed: "0.206", says: "Median safety stock with the learned kernel, Favorita"}
    - {value: favorita.series, printed: "2,845", says: Favorita series behind the kernel ablation's medians, quantity: favorita_count}
