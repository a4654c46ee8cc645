"""The Koopman operators that EDMD fits, and the kernels they imply."""
