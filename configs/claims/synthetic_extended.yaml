- place: Table synthetic_extended
  line: 1298
  n: 30
  claims:
    - {value: low.recovery, printed: "18.3", says: Kernel recovery error (%) on low-volume synthetic series, kind: mean}
    - {value: low.nonzeros, printed: "12.4", says: Non-zero shocks on low-volume synthetic series, kind: mean}
    - {value: low.variance_ratio, printed: "0.08", says: Mean VR of CD on low-volume synthetic series, kind: mean}
    - {value: low.wmape, printed: "0.42", says: Mean wMAPE of CD on low-volume synthetic series, kind: mean}
- place: Table synthetic_extended
  line: 1299
  n: 30
  claims:
    - {value: medium.recovery, printed: "22.1", says: Kernel recovery error (%) on medium-volume synthetic series, kind: mean}
    - {value: medium.nonzeros, printed: "15.7", says: Non-zero shocks on medium-volume synthetic series, kind: mean}
    - {value: medium.variance_ratio, printed: "0.12", says: Mean VR of CD on medium-volume synthetic series, kind: mean}
    - {value: medium.wmape, printed: "0.38", says: Mean wMAPE of CD on medium-volume synthetic series, kind: mean}
- place: Table synthetic_extended
  line: 1300
  n: 30
  claims:
    - {value: high.recovery, printed: "19.7", says: Kernel recovery error (%) on high-volume synthetic series, kind: mean}
    - {value: high.nonzeros, printed: "14.2", says: Non-zero shocks on high-volume synthetic series, kind: mean}
    - {value: high.variance_ratio, printed: "0.09", says: Mean VR of CD on high-volume synthetic series, kind: mean}
    - {value: high.wmape, printed: "0.35", says: Mean wMAPE of CD on high-volume synthetic series, kind: mean}
- place: Extended synthetic results
  line: 1305
  n: 30
  claims:
    - {value: worst.recovery, printed: "<25", says: Mean kernel recovery error in the worst synthetic stratum (%), quantity: synthetic_recovery_error, kind: mean}
    - {value: worst.variance_ratio, printed: "<0.15", says: Mean VR in the worst synthetic stratum, kind: mean}
    - {value: low_is_sparser, printed: "true", says: Low-volume synthetic series have fewer shocks than medium-volume ones, of_cd: true}
    - {value: wmape_falls_with_volume, printed: "true", says: On synthetic series wMAPE falls as volume rises, of_cd: true}
