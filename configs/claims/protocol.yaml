- place: Table protocol
  line: 287
  n: 30490
  claims:
    - {value: scale_validation.series, printed: "30,490", says: M5 series in the scale validation, by_construction: true}
- place: Table protocol
  line: 288
  n: 2000
  claims:
    - {value: paired_comparison.series, printed: "2,000", says: M5 series in the paired comparison with XGBoost, by_construction: true}
- place: Table protocol
  line: 289
  n: 200
  claims:
    - {value: structural_baselines.series, printed: "200", says: M5 series in the comparison with all baselines, by_construction: true}
- place: Table protocol
  line: 290
  n: 1000
  claims:
    - {value: patchtst.series, printed: "1,000", says: M5 series in the comparison with PatchTST, quantity: patchtst_sample, by_construction: true}
- place: Table protocol
  line: 291
  n: 100
  claims:
    - {value: cost_ratio.series, printed: "100", says: M5 series in the cost sweep, quantity: cost_study_size, by_construction: true}
- place: Table protocol
  line: 292
  n: 2845
  claims:
    - {value: favorita.series, printed: "2,845", says: Favorita series in the comparison with Tuned XGBoost, quantity: favorita_count, by_construction: true}
- place: Table protocol
  line: 293
  n: 2000
  claims:
    - {value: promo_density.series, printed: "2,000", says: M5 series in the promotion-density study, by_construction: true}
- place: Scale validation
  line: 309
  n: 30490
  claims:
    - {value: seconds_per_series.pooled_kernel, printed: "~0.13", says: Seconds for a series with a pooled kernel, quantity: run_time}
    - {value: catalog_minutes, printed: "~40", says: Minutes for the M5 catalog on 16 cores, quantity: run_time}
    - {value: pooling_speedup, printed: "10", says: Speed-up from pooled kernels over one for each series, quantity: pooling_speedup}
- place: Scalability and systems
  line: 464
  n: 30490
  claims:
    - {value: seconds_per_series.own_kernel, printed: "~2.0", says: Seconds for a series with its own kernel, quantity: pooling_speedup}
    - {value: seconds_per_series.pooled_kernel, tag: scalability_and_systems, printed: "~0.13", says: Seconds for a series with a pooled kernel, quantity: pooling_speedup}
    - {value: peak_memory_gb, printed: "<4", says: Peak memory in GB with 16 workers}
    - {value: design_matrix_mb, printed: "1.2", says: Megabytes of one series' Stage 2 design matrix}
- place: Total complexity
  line: 566
  n: 30490
  claims:
    - {value: seconds_per_series.own_kernel, tag: total_complexity, printed: "~2", says: Seconds for a series with its own kernel, quantity: run_time}
    - {value: catalog_minutes, tag: total_complexity, printed: "<40", says: Minutes for the M5 catalog on 16 cores, quantity: run_time}
