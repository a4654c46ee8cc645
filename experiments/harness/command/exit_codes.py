"""What the command returns. docs/architecture.md explains each."""

EXPERIMENT_FAILED = 1
BAD_INPUT = 2
CLAIM_DIFFERS = 3
INTERRUPTED = 130
