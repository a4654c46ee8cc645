"""What the command returns. docs/paper/experiments.md explains each."""

EXPERIMENT_FAILED = 1
BAD_INPUT = 2
CLAIM_DIFFERS = 3
INTERRUPTED = 130
