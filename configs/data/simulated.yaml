defaults:
  - default

simulated: true
