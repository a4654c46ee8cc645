"""The independent choices that make up a protocol, and the options of each."""

SWITCHES: dict[str, tuple[str | bool, ...]] = {
    "huber_threshold": ("twice_mad", "standard"),
    "kernel_estimator": ("event_windows", "ridge"),
    "gating": ("receiving", "source"),
    "solver": ("fixed_steps", "exact", "cvxpy", "ista", "fista"),
    "shock_rule": ("overall_median", "channel_median", "channel_mean"),
    "stream_a": ("linear", "flat", "holt_winters", "seasonal_naive", "least_squares"),
    "clip": (False, True),
    "metric_scales": ("test_window", "training"),
    "undefined_metrics": ("placeholder", "left_out"),
    "safety_stock": ("fit_sd", "holdout_rmse", "lead_time_forecast_sd", "lead_time_fit_sd"),
    "simulator_start": ("test_mean", "warm_up"),
    "boosted_refit": (False, True),
    "prophet_time_index": ("late", "aligned"),
    "patchtst_normalised": (False, True),
    "favorita_span": ("own", "shared"),
    "favorita_holidays": ("all", "by_store"),
    "favorita_shock_rule": ("overall_median", "channel_median", "channel_mean"),
    "favorita_subset_calendar": ("withheld_from_cd", "same_for_all"),
    "density_price_order": ("day_label_as_text", "by_date"),
}
