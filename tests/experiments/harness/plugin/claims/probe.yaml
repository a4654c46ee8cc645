- place: A test
  line: 1
  n: 40
  m5_days: 200
  claims:
    - {value: probe, printed: "1.0", says: A mean forecasts the right volume, headline: true}
