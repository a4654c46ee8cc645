"""`cd-plan`: its flags, its two commands and what they print."""
