name: quick
bootstrap: 200
simulated: {m5_series: 120, favorita_series: 45, days: 600, seed: 42}
