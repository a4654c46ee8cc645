name: smoke
bootstrap: 20
simulated: {m5_series: 30, favorita_series: 24, days: 300, seed: 42}
