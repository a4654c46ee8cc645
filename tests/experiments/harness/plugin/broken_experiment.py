def run(study, out):
    raise KeyError("a bug")
