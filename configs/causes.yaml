# Proposed causes of the claims that differ under `published`. The first that the run bears out is
# shown; docs/verification.md has the format. Lines are those of the paper's LaTeX source.

- cause: paper
  claims: ["timing_shift.*.variance_ratio.mean", vr_correlations.constant_forecast@appendix]
  because: A ratio of variances cannot be negative, so the printed figure reads as VR − 1
  line: 1770
  printed: ">=0"
- cause: paper
  claims: ["timing_shift.*.wmape.mean", timing_shift.wmape.least, timing_shift.wmape.most]
  because: The timing table's wMAPE, which no shift changes, is below the paper's other figure for 50 series with the clean calendar
  line: 452
  printed: "1.019"
- cause: paper
  claims: [paired_comparison.variance_ratio.win_rate]
  because: The contributions give Favorita's VR win rate for both data sets, and Finding 1 has M5's
  line: 334
  printed: "86.1"
- cause: paper
  claims: [failure_cases.m5.loss_rate]
  because: Finding 1's win rate on M5 leaves far more losses on VR
  line: 334
  printed: "13.9"
- cause: paper
  claims: [pooling_comparison.cd_category.wmape.mean@text]
  because: The text and the table of the pooling study give different wMAPE
  line: 1690
  printed: "1.022"
- cause: paper
  claims: [pooling_comparison.cd_sku.wmape.mean@text]
  because: The text and the table of the pooling study give different wMAPE
  line: 1689
  printed: "1.021"
- cause: paper
  claims: [pooling_comparison.wmape_increase]
  because: The text and the table of the pooling study give different wMAPE
  line: 1690
  printed: "0.1"
- cause: paper
  claims: [falsification.recovery.error]
  because: The paper itself reports that the recovery test misses its limit
  line: 1319
  printed: "66"
- cause: paper
  claims: [promo_density.tests]
  because: The table has three strata and three metrics, which is fewer tests than the text counts
  line: 1476
  printed: "9"
- cause: paper
  claims: [sensitivity.low.vanilla_xgboost.sd]
  because: Values within the stratum's bounds cannot have an SD above half its width
  line: 1441
  printed: "<=0.1"
- cause: paper
  claims: [dict_robustness.cubic.henrici_departure]
  because: The Henrici number as the text defines it cannot exceed 1
  line: 1795
  printed: "<=1"
- cause: paper
  claims: [edmd_spectral.henrici_departure.min]
  because: The printed Henrici numbers are of the commutator form, not the one that the text defines
  value: henrici_commutator.min
  line: 1793
  printed: "0.17"
- cause: paper
  claims: [edmd_spectral.henrici_departure.max]
  because: The printed Henrici numbers are of the commutator form, not the one that the text defines
  value: henrici_commutator.max
  line: 1793
  printed: "0.57"
- cause: paper
  claims: [dict_robustness.henrici_commutator.rises]
  because: In the paper's own table the Henrici number falls from the quadratic to the full-quadratic dictionary
  value: full_quadratic.henrici_commutator
  line: 1828
  printed: "0.09"
- cause: paper
  claims: [edmd_pseudospectra.smallest_level_crosses]
  because: The paper shows a crossing for its largest perturbation, and concludes it for arbitrarily small ones
  value: largest_level_crosses
  line: 160
  printed: "true"
- cause: paper
  claims: [iteration_counts.ista.median]
  because: The printed count is the cap on steps in the table of settings, and even the quickest series needs more to converge
  value: ista.min
  line: 1370
  printed: ">100"
- cause: paper
  claims: [iteration_counts.ista_warm.median]
  because: The printed count is the cap on steps in the table of settings, and even the quickest series needs more to converge
  value: ista_warm.min
  line: 1370
  printed: ">100"
- cause: paper
  claims: [iteration_counts.irls.max]
  because: The printed limit is the cap on rounds in the table of settings, which some series pass when it is lifted
  line: 1369
  printed: ">30"
- cause: paper
  claims: [protocol.cost_ratio.series]
  because: The table of samples and the study itself give different sizes
  line: 400
  printed: "1,000"
- cause: paper
  claims: [protocol.patchtst.series]
  because: The table of samples and the study itself give different sizes
  line: 1422
  printed: "200"
- cause: paper
  claims: [structural_baselines.cd.rmsse.median@finding_2]
  because: Finding 2 quotes other figures than the table of baselines has
  line: 358
  printed: "0.86"
- cause: paper
  claims: [structural_baselines.cd.wmape.median@finding_2]
  because: Finding 2 quotes other figures than the table of baselines has
  line: 358
  printed: "1.01"
- cause: paper
  claims: [structural_baselines.cd.order_variance.median@finding_2]
  because: Finding 2 quotes other figures than the table of baselines has
  line: 358
  printed: "-1.00"
- cause: paper
  claims: [cost_ratio.cd_cheaper_at_0.2]
  because: The costs that the paper prints for this ratio make CD the dearer
  value: cd.cost_at_0.2
  line: 395
  printed: "6.92"

- cause: setup
  claims:
    - "kernel_ablation.hobbies.*"
    - "adversarial.cd.*"
    - "calendar_noise.removed_*"
    - "timing_shift.*"
    - "joint_optimisation.*"
    - "pooling_comparison.*@text"
    - "edmd_spectral.*"
    - "edmd_transient.*"
    - "edmd_cross_dataset.m5.*"
  because: The printed run appears to predate the fix that filled the authors' SNAP channel
  under: no_snap

- cause: sample
  claims: ["edmd_spectral.*", "edmd_transient.*", "edmd_cross_dataset.m5.*"]
  because: A few spiky series decide an EDMD operator, and a larger draw leaves room for the printed value
  under: larger_draw
- cause: sample
  claims: ["inventory.*"]
  because: Our draw is an unusual one, and a larger draw agrees with the printed value
  under: larger_draw

- cause: reading
  claims: ["adversarial.missing.*", "adversarial.late.*", "adversarial.gamma.*"]
  because: The paper gives no set-up for its three panels, and we solve them to convergence
  under: authors_solver
- cause: reading
  claims: [vr_correlations.cd.safety_stock.spearman]
  because: The paper does not name its coefficient, and Pearson's fits it
  value: cd.safety_stock.pearson
- cause: reading
  claims: [iteration_counts.irls.median]
  because: The count depends on the stopping rule, and the change of the trend fits it
  value: irls_trend.median

- cause: unknown
  claims:
    - "decomposition.*"
    - "synthetic_extended.*"
    - "synthetic_ccf.*"
    - "weight_sweep.*"
    - "vr_correlations.cd.*"
    - "adversarial.missing.*"
    - "adversarial.late.*"
    - "iteration_counts.*"
  because: The authors' script for this study was not found, so its set-up is ours
- cause: unknown
  claims: ["sarimax.*"]
  because: The authors' sample and results for SARIMAX were not found
- cause: unknown
  claims: ["sensitivity.*"]
  because: The authors' table probably repeats series and mixes runs, which we cannot redo
- cause: unknown
  claims: [falsification.recovery.tau2]
  because: The fit is nearly degenerate, so its last digit may depend on the optimiser
