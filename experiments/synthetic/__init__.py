"""CD on generated series whose parts are known, and its theory by simulation."""
