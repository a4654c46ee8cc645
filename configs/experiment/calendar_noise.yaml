about:
  title: CD with events removed from its calendar
  kind: paper
  order: 1495
  zero_control: true
  again:
    no_snap: ["data.m5_channels=[event]", "experiment.baselines=[]"]
sample_size: ${by_scale:50,50,12}
seed: 42
shares: [0.25, 0.5, 0.75]  # of the event days removed; 0 and 1 are always added
baselines: [vanilla_xgboost, tuned_xgboost]
controls: [zero, moving_average]
