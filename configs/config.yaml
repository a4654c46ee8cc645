# Every file of method/ is mounted at method.<id>, of experiment/ at experiments.<name>, and of
# protocol/ at protocols.<name>, for experiments that fix their own switches. On the command line,
# experiment.KEY=VALUE reaches the selected experiments.
defaults:
  - data: default
  - engine: local
  - protocol: published
  - scale: paper
  - _self_

out: .
cache:
  dir: ${oc.env:CD_CACHE_DIR,.cache}
horizon: 28
inventory:
  lead_time: 7
  holding_cost: 1.0
  stockout_cost: 10.0
  service_level: 0.95
  gain: 1.0
verify:
  strict: false  # exit 3 if a headline claim differs under the published protocol
report:
  only: false  # rebuild the report from stored results, and fit nothing
  pdf: true  # build results/all.pdf where pdflatex is installed
  paper: null  # the paper's LaTeX source (file, folder or archive), to mark with the verdicts
  record: null  # a folder that gets a summary fit to commit
debug: false  # show tracebacks
