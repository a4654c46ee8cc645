"""Our own experiments on why the paper's numbers come out as they do."""
