dir: ${oc.env:CD_DATA_DIR,null}  # holds m5/ and favorita/; null: ./data, else simulated data
m5: null
m5_catalog: null  # for m5_benchmark: a copy with all series; null: <dir>/m5_catalog, else m5
favorita: null
promotions: null  # for replication: a long table; null: <dir>/retail/tables/pasta.parquet, else simulated
download: false
subset: null  # recorded: keep only the series and days of the recorded run
m5_channels: [event, snap]
simulated: false  # true: ignore real data
table: null  # a long table of sales that takes M5's place
table_options:  # how to read it: the flags of cd-plan. null: worked out from the table
  id_col: null
  time_col: null
  target_col: null
  group_cols: null
  known_cols: null
  event_cols: null
  price_col: null
  closed_col: null
  stockout_col: null
  ignore_cols: null
  freq: null
  start: null
  end: null
  date_order: null
  timezone: null
  decimal: null
  encoding: null
  sheet: null
  sales_in: null
  week_date: null
  layout: null
  first_date: null
  missing_rows: null
  count_rows: null
  keep_cancelled: null
  where: null
  sales_sign: null
  open_hours: null
  country: null
