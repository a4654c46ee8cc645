about: {title: A probe, module: probe_experiment, record: [probe]}
methods: [probe]
