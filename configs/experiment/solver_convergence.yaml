about:
  title: What the solver's number of steps does to the results
  cpu_seconds: 40
  kind: audit
  order: 1
  same_for_all_protocols: true
  record: [solver_convergence]
switches: ${protocols.published}
sample_size: ${by_scale:500,60,12}
seed: 42
steps: ${by_scale:[10,30,100,300,1000,3000,10000,30000],[10,30,100,300,1000,3000,10000],[10,100,1000]}
