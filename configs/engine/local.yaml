name: local
workers: null  # null: one for each core
batch_size: null  # null: each method's own
timeout: 1800  # seconds for one batch
