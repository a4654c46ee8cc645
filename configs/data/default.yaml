dir: ${oc.env:CD_DATA_DIR,null}  # holds m5/ and favorita/; null: ./data, else simulated data
m5: null
m5_catalog: null  # for m5_benchmark: a copy with all series; null: <dir>/m5_catalog, else m5
favorita: null
download: false
m5_channels: [event, snap]
simulated: false  # true: ignore real data
