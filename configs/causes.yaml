# Proposed causes of the claims that differ under `published`. The first that the run bears out is
# shown; docs/paper/verification.md has the format. Lines are those of the paper's LaTeX source.

- cause: paper
  claims: [vr_correlations.constant_forecast@appendix]
  because: The appendix gives a constant forecast a VR of 0 in one place and of −1 in another
  line: 1770
  printed: "0"
- cause: paper
  claims: [failure_cases.favorita.no_losses]
  because: Finding 5's win rate on Favorita leaves losses on a quarter of the series
  value: favorita.loss_rate
  line: 429
  printed: "25.5"
- cause: paper
  claims: [theory.periodic_spectrum]
  because: The printed eigenvalues are those of the reflecting boundary, and the periodic ones have jπ/T in place of jπ/2T. The remark uses only their order, which stands
  value: reflecting_spectrum
  line: 891
  printed: "true"
- cause: paper
  claims: [paired_comparison.variance_ratio.win_rate]
  because: The contributions give Favorita's VR win rate for both data sets, and Finding 1 has M5's
  line: 334
  printed: "86.1"
- cause: paper
  claims: [failure_cases.m5.loss_rate]
  because: Finding 1's win rate on M5 implies that CD has the higher VR on far more series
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
  claims: [dict_robustness.cubic.henrici_departure]
  because: &commutator The printed Henrici numbers are of the commutator form, not the one that the text defines
  value: cubic.henrici_commutator
  line: 1829
  printed: "1.41"
- cause: paper
  # Both ends of one printed range. Only the lower tells the forms apart, as a few series decide the upper.
  claims: ["edmd_spectral.henrici_departure.*"]
  because: *commutator
  value: henrici_commutator.min
  line: 1793
  printed: "0.17"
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
  because: The printed limit is the cap on rounds in the table of settings. When it is lifted, some series pass it by the authors' stopping rule too
  value: irls_trend.max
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
    - adversarial.cd.clean.wmape
    - adversarial.cd.clean.variance_ratio
    - adversarial.cd.clean.nonzeros
    - "adversarial.cd.flipped_70.*"
    - "calendar_noise.removed_*"
    - "joint_optimisation.*"
    - "pooling_comparison.*@text"
    - "edmd_spectral.*"
    - "edmd_transient.*"
    - "edmd_cross_dataset.m5.*"
  because: The printed run appears to predate the fix that filled the authors' SNAP channel
  under: no_snap
- cause: setup
  claims: ["timing_shift.*.wmape.*", "timing_shift.wmape.*", "timing_shift.*.sd", "timing_shift.*.nonzeros.*"]
  because: The timing table appears to score the fit to the training days, with no SNAP channel
  under: in_sample
- &less_1
  cause: setup
  claims: [timing_shift.clean.variance_ratio.mean]
  because: A ratio of variances cannot be negative, and the timing table appears to print VR − 1
  value: clean.variance_ratio_less_1
- {<<: *less_1, claims: [timing_shift.later_1.variance_ratio.mean], value: later_1.variance_ratio_less_1}
- {<<: *less_1, claims: [timing_shift.later_2.variance_ratio.mean], value: later_2.variance_ratio_less_1}
- {<<: *less_1, claims: [timing_shift.later_3.variance_ratio.mean], value: later_3.variance_ratio_less_1}

- cause: sample
  claims: [sensitivity.high.cd.sd]
  because: A series with no sale in the test window scores VR 1, and our sample has more of them than the authors' has
  under: joined
- cause: setup
  claims: ["sensitivity.*"]
  because: The authors' table joins three runs of its first batch to each other, and so counts that batch nine times
  under: joined
- cause: sample
  claims: ["edmd_spectral.*", "edmd_transient.*", "edmd_cross_dataset.m5.*"]
  because: A few spiky series decide an EDMD operator, and a larger draw leaves room for the printed value
  under: larger_draw
- cause: sample
  claims: ["inventory.*"]
  because: A larger draw gives much the same value as ours. The printed one lies far from both, but within what a draw of its size can give
  under: larger_draw
- cause: sample
  claims: [adversarial.cd.flipped_50.wmape]
  because: One series can move a mean of 50, and a larger draw leaves room for the printed value
  under: larger_draw

- cause: reading
  claims: [adversarial.missing.baseline_flat]
  because: The paper gives neither the size of the event nor a limit for "flat", and with a smaller event the baseline stays within ours
  under: smaller_shock
- cause: reading
  claims: ["adversarial.missing.*", "adversarial.late.*", "adversarial.gamma.*"]
  because: The paper gives no set-up for its three panels, and we solve them to convergence
  under: authors_solver
- cause: reading
  claims: [vr_correlations.cd.safety_stock.spearman]
  because: The paper names no method for this correlation, and it fits the rows of CD and Vanilla XGBoost together in the eventfulness study
  value: both.safety_stock.spearman
  under: as_sensitivity
- cause: reading
  claims: [iteration_counts.irls.median]
  because: The count depends on the stopping rule, and the change of the trend fits it
  value: irls_trend.median

# What is known where no run bears a cause out.
- cause: unknown
  claims: ["decomposition.*smoothness*"]
  because: No saved result of the authors' has this table, and neither of their solvers gives so rough a baseline on M5
- cause: unknown
  claims: ["decomposition.*"]
  because: No saved result of the authors' has this table. In their one saved comparison, which is synthetic, the identity has the lower RMSE
- cause: unknown
  claims: ["synthetic_extended.*"]
  because: The authors' released generator has no Poisson noise and no level below 10, so it cannot have made this table, and ours stands in
- cause: unknown
  claims: [synthetic_ccf.two_stage.lower_variance_ratio]
  because: The paper infers the lower VR from the smaller kernel error and prints no VR, and our set-up does not bear it out
- cause: unknown
  claims: ["weight_sweep.*"]
  because: The paper names no sample for the sweep, and neither its script nor its results were found
- cause: unknown
  claims: ["timing_shift.*.variance_ratio.mean"]
  because: A ratio of variances cannot be negative. The table appears to print VR − 1, but in this row ours misses that too
- cause: unknown
  claims:
    - "synthetic_ccf.*"
    - "vr_correlations.cd.*"
    - "adversarial.missing.*"
    - "adversarial.late.*"
    - "iteration_counts.*"
  because: The authors' script for this study was not found, so its set-up is ours
- cause: unknown
  claims: ["sarimax.*"]
  because: Our order search follows the authors' code, but their sample and results for SARIMAX were not found
- cause: unknown
  claims: ["sensitivity.*"]
  because: The authors' saved table has the printed cells. It mixes runs of older versions of their code, which we can redo only in part
- cause: unknown
  claims: [falsification.recovery.tau2]
  because: The authors' saved error is 66.496%, which only just rounds down. The fit is nearly degenerate, so its last digit may depend on the optimiser
