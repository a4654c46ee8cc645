_target_: baselines.linear.DistributedLagRidge
about: {label: DL-Ridge, family: structural, color: "#CC6677"}
penalty: 1.0
