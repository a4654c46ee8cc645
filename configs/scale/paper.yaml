# An experiment gives its own sizes as ${by_scale:PAPER,QUICK,SMOKE}.
name: paper
bootstrap: 1000
simulated: {m5_series: 300, favorita_series: 90, days: 1000, seed: 42}
