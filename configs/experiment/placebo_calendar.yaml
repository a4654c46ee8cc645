about:
  title: Kernels on false calendars, and EDMD on shuffled demand
  cpu_seconds: 35
  kind: audit
  order: 4
  same_for_all_protocols: true
  record: [placebo_calendar]
published_switches: ${protocols.published}
stated_switches: ${protocols.stated}
sample_size: ${by_scale:2000,120,30}  # more than the paper's 500, whose few hobbies give a loose median
seed: 42
placebos: ${by_scale:20,8,2}  # of each kind
shortest_shift: 30  # days: past the kernel's reach
tail_lags: 7
featured_category: hobbies
edmd_sample_size: ${experiments.edmd_spectral.sample_size}
edmd_shuffles: ${by_scale:10,4,2}
edmd: ${experiments.edmd_spectral.edmd}
