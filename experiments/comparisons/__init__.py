"""CD against the baselines, on M5 and Favorita."""
