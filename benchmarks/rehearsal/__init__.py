"""A run of every experiment on stand-ins for the complete M5 and Favorita."""
