about:
  title: Missing events, wrong timing, a wrong kernel and a corrupted calendar
  cpu_seconds: 40
  kind: paper
  order: 453
  zero_control: true
  again:
    no_snap: ["data.m5_channels=[event]", "experiment.baselines=[]"]
    larger_draw:
      - experiment.sample_size=${by_scale:1000,24,4}
      - experiment.shares=[0.5]
      - experiment.tolerated_share=0.5
      - experiment.baselines=[]
    smaller_shock: [experiment.synthetic.shock=20, experiment.sample_size=2, "experiment.baselines=[]"]
    authors_solver:
      - experiment.synthetic.switches.solver=fixed_steps
      - experiment.synthetic.switches.gating=receiving
      - experiment.sample_size=2
      - experiment.baselines=[]
seed: 42
sample_size: ${by_scale:50,8,2}
shares: [0.3, 0.5, 0.7]  # of the days flipped, or of the event days removed
tolerated_share: 0.25  # flipped, for CD alone
baselines: [vanilla_xgboost]
synthetic:
  # Under either protocol: gated by the receiving day, no kernel reaches past a one-day event.
  switches: {gating: source, solver: exact}
  draws: ${by_scale:50,50,4}
  days: 300
  level: 100
  noise_sd: 4.0
  shock: 40
  event_day: 150
  other_events: [50, 100, 200, 250]
  delay: 5
