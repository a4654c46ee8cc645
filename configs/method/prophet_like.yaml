_target_: baselines.linear.ProphetLike
about: {label: Prophet-like, family: structural, color: "#CC79A7"}
penalty: 1.0
time_index: ${protocol.prophet_time_index}
