- place: Finding 3
  line: 391
  n: 200
  claims:
    - {value: patchtst.wmape.median, printed: "1.21", says: Median wMAPE of PatchTST on the stratified M5 sample, quantity: patchtst_wmape}
    - {value: patchtst.variance_ratio.median, printed: "0.052", says: Median VR of PatchTST on the stratified M5 sample, quantity: patchtst_vr}
    - {value: variance_ratio.ratio, printed: "~140", says: PatchTST's median VR over CD's}
    - {value: cd.variance_ratio.median, printed: "0.0004", says: Median VR of CD on the stratified M5 sample, quantity: cd_vr_200}
    - {value: cd.wmape.median, printed: "1.01", says: Median wMAPE of CD on the stratified M5 sample, quantity: cd_wmape_200}
- place: Appendix on deep learning baselines
  line: 1422
  n: 200
  claims:
    - {value: series, printed: "200", says: M5 series in the comparison with PatchTST, quantity: patchtst_sample, by_construction: true}
- place: Appendix on deep learning baselines
  line: 1424
  n: 200
  claims:
    - {value: patchtst.wmape.mean, printed: "1.31", says: Mean wMAPE of PatchTST on the stratified M5 sample}
    - {value: patchtst.wmape.sd, printed: "0.75", says: SD of wMAPE of PatchTST on the stratified M5 sample}
    - {value: cd.wmape.mean, printed: "1.01", says: Mean wMAPE of CD on the stratified M5 sample}
    - {value: cd.wmape.sd, printed: "0.24", says: SD of wMAPE of CD on the stratified M5 sample}
