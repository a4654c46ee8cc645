from experiments.harness.tables import Num, Table


def run(study, out):
    scores = study.evaluate(study.m5(), study.settings.methods)
    volumes = out.measure(scores, lambda r: {s.method.name: s.volume() for s in scores.take(r)})
    table = Table("probe", "Volume.", ["Method", "Volume"])
    for s in scores:
        table.row(s.method.label, Num(volumes[s.method.name], ".6f"))
    out.table(table, scores)
