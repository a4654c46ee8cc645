"""CD's kernels and operator: their shapes, and what each choice is worth."""
