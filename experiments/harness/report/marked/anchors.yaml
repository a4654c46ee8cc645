# Where a number stands more than once on its line of running text: which of them the claim is,
# counted from 1. A table's rows need no entry.
edmd_spectral_favorita.families: 2
edmd_validation.cd_edmd_category.variance_ratio: 1
edmd_validation.cd_edmd_category.wmape: 1
edmd_validation.cd_edmd_global.variance_ratio: 2
edmd_validation.cd_edmd_global.wmape: 2
edmd_validation.cd_parametric.variance_ratio: 3
edmd_validation.cd_parametric.wmape: 3
falsification.in_sample.causal: 2
falsification.in_sample.causal@results: 2
falsification.in_sample.non_causal: 1
falsification.in_sample.non_causal@results: 1
favorita.variance_ratio.ratio: 1
joint_optimisation.cd_sku.nonzeros.median: 1
kernel_ablation.favorita.kernel.lag_2: 2
kernel_ablation.m5.kernel.lag_2: 1
patchtst.cd.wmape.median: 1
structural_baselines.cd.order_variance.median@finding_2: 1
structural_baselines.cd.wmape.median@finding_2: 1
structural_baselines.intermittent.rmsse.max: 2
structural_baselines.intermittent.rmsse.min: 1
structural_baselines.intermittent.scaled_error.min: 2
structural_baselines.spike_rivals.rmsse.min: 1
structural_baselines_favorita.arimax.safety_stock.cd_wins: 1
structural_baselines_favorita.prophet_like.safety_stock.cd_wins: 2

# For a statement in a long paragraph: the words that its sign follows, where they first stand on
# its line. Any other statement is marked only in the margin, at its line.
adversarial.doe.negative_from_lag_2: negative weights
adversarial.gamma.misses_dip: cannot capture
adversarial.peer_has_higher_wmape: remains high
adversarial.shocks_multiply: sparsity rises
adversarial.tolerates: tolerates
adversarial.two_orders_at_every_level: orders of magnitude
adversarial.wmape_flat: stays flat
bandwidth.default_exceeds_carry_over: comfortably above
calendar_noise.calendar_helps: additional gains
calendar_noise.two_orders_below_vanilla: orders of magnitude
cost_ratio.cd_cheaper_at_0.2: cost-optimal above it
cost_ratio.crossover.in_every_resample: every resample
decomposition.lower_variance_ratio: variance ratio rises
dict_robustness.all_non_normal: all dictionaries
dict_robustness.gap.rises: lifting richness
dict_robustness.henrici_commutator.rises: lifting richness
dict_robustness.transient_factor.rises: factor rises
edmd_cross_dataset.favorita.closer_than_boosted: far larger
edmd_cross_dataset.favorita.parametric_lower: slightly lower VR
edmd_cross_dataset.favorita.ten_times_closer: magnitude smaller
edmd_cross_dataset.favorita_larger.gap: stronger on Favorita
edmd_cross_dataset.favorita_larger.max_norm: larger on Favorita
edmd_pseudospectra.largest_level_crosses: crosses the unit circle
edmd_pseudospectra.smallest_level_crosses: arbitrarily small
edmd_spectral.all_non_normal: are non-normal
edmd_spectral.beyond_shuffled: promotional-demand dynamics
edmd_spectral_favorita.all_non_normal: for every category
edmd_validation.below_boosted: far below
edmd_validation.closer_than_boosted: far larger
edmd_validation.edmd_more_gradual: more gradually
edmd_validation.edmd_peaks_at_lag_0: sharp peak
edmd_validation.indistinguishable: operationally indistinguishable
edmd_validation.parametric_lower: on both datasets
edmd_validation.parametric_lower_on_average: on average
edmd_validation.parametric_matches: their operational performance
edmd_validation.parametric_more_normal: In contrast
exponential_decay.same_nonzeros: remains comparable
falsification.three_pass: tests pass
favorita.cd_lower_order_variance: substantially lower order variance
favorita.xgboost_lower_wmape: slightly better wMAPE
inventory.cd_more_event_stockouts: higher stockout rates
kernel_ablation.favorita.matches_impulse: all of Favorita
kernel_ablation.hobbies.improves_all: Hobbies category
kernel_ablation.m5.matches_impulse: most of M5
kernel_ablation.m5.never_degrades: without degrading
paired_comparison.vanilla_two_orders_higher: orders of magnitude
pooling_comparison.same_variance_ratio: nearly identical
pooling_comparison.same_wmape: nearly identical
promo_density.cd_wins_everywhere: in every stratum
real_kernels.fit_misses_tail: misses the flat tail
real_kernels.never_negative: strictly positive
reliability.arimax_and_ets_tightest: tightest baselines
reliability.cd_first_in_every_draw: ranking first
reliability.cd_steadiest_across_draws: additionally the most
reliability.prophet_like_widest: least reliable
reliability.widest_sd_about_twentyfold: factor of twenty
sensitivity.cd.falls_in_very_high: is lower than
structural_baselines.all_above_one.wmape: method exceeds
structural_baselines.cd_highest.rmsse: on RMSSE
structural_baselines.cd_lowest.mase: and MASE
structural_baselines.cd_lowest.order_variance: lowest Order Variance
structural_baselines.cd_lowest.variance_ratio: degenerate cases, CD attains
structural_baselines.cd_lowest.wmape: best wMAPE
structural_baselines_favorita.arimax_lowest.wmape: best accuracy
structural_baselines_favorita.cd_lowest.safety_stock: lowest median safety stock
structural_baselines_favorita.cd_lowest.variance_ratio: lowest median Variance Ratio
synthetic_ccf.ccf.misses_vacuum: sign is incorrect
synthetic_ccf.truth.surge_then_vacuum: negative vacuum
synthetic_ccf.two_stage.lower_nonzeros: lower sparsity
synthetic_ccf.two_stage.lower_variance_ratio: lower variance ratio
synthetic_ccf.two_stage.surge_then_vacuum: accurately recovered
synthetic_extended.low_is_sparser: better sparsity
synthetic_extended.wmape_falls_with_volume: improves with volume
timing_shift.wmape_unchanged: essentially unchanged
