"""Running the experiments in turn, with their cache, progress and manifest."""
