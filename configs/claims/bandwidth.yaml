- place: Bandwidth selection
  line: 186
  n: 500
  claims:
    - {value: least_energy_percent, printed: ">=94", says: "Percent of response energy within 14 lags, lowest category", limits: [0, 100]}
    - {value: global.energy_percent, printed: "99.5", says: "Percent of response energy within 14 lags, all series", limits: [0, 100]}
    - {value: default_exceeds_carry_over, printed: "true", says: The default kernel length exceeds every category's carry-over}
- place: Table bandwidth
  line: 197
  n: 500
  claims:
    - {value: foods.series, printed: "249", says: "Series in the bandwidth sample, foods"}
    - {value: foods.energy, printed: "0.999", says: "Share of response energy within 14 lags, foods", limits: [0, 1]}
    - {value: foods.carry_over_lag, printed: "<=1", says: "Last lag above a tenth of the event day, foods"}
- place: Table bandwidth
  line: 198
  n: 500
  claims:
    - {value: household.series, printed: "157", says: "Series in the bandwidth sample, household"}
    - {value: household.energy, printed: "0.983", says: "Share of response energy within 14 lags, household", limits: [0, 1]}
    - {value: household.carry_over_lag, printed: "<=1", says: "Last lag above a tenth of the event day, household"}
- place: Table bandwidth
  line: 199
  n: 500
  claims:
    - {value: hobbies.series, printed: "94", says: "Series in the bandwidth sample, hobbies"}
    - {value: hobbies.energy, printed: "0.944", says: "Share of response energy within 14 lags, hobbies", limits: [0, 1]}
    - {value: hobbies.carry_over_lag, printed: "10", says: "Last lag above a tenth of the event day, hobbies"}
- place: Table bandwidth
  line: 200
  n: 500
  claims:
    - {value: global.series, printed: "500", says: "Series in the bandwidth sample, all series", by_construction: true}
    - {value: global.energy, printed: "0.995", says: "Share of response energy within 14 lags, all series", limits: [0, 1]}
    - {value: global.carry_over_lag, printed: "<=1", says: "Last lag above a tenth of the event day, all series"}
