"""Spectra and non-normality of the EDMD operators on Favorita, a product family at a time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from experiments.edmd import koopman
from experiments.edmd import koopman_tables as columns
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

sample = koopman.favorita_sample
_PAPERS = (*columns.SPECTRUM, "max_norm")
_ADDED = ("transient_factor", *columns.HENRICI)


def _summarise(found: Mapping[str, koopman.Operator], mild: Sequence[str]) -> dict[str, float]:
    values = koopman.spectral_values(found) | koopman.ranges(found.values()) | koopman.nature(found)
    if mild and all(name in found for name in mild):
        values |= koopman.ranges((found[name] for name in mild), "mild.")
    return values


def run(study: Study, out: Findings) -> None:
    operators = koopman.favorita_operators(study)
    fits, mild = operators.fits, [koopman.key(name) for name in study.settings.mild]
    operators.measure(out, lambda rows: _summarise(fits.on(rows), mild))
    operators.skip_absent(out)
    if lacking := operators.absent(study.settings.mild):
        reason = f"the sample has no usable series of {', '.join(lacking)}"
        out.skip(list(koopman.ranges([], "mild.")), reason)
    out.record(operators, {"series": len(operators.sample), "families": len(fits.whole) - 1})
    out.skip(["items"], "only the pairs drawn are loaded, so the file's items are not counted")

    table = Table(
        "edmd_spectral_favorita",
        "Spectral radius, spectral abscissa and numerical abscissa of the EDMD operators on "
        f"Favorita. {columns.growth_note(fits.recipe.steps)} {columns.HENRICI_NOTE}"
        + operators.absence_note(study.settings.rows),
        ["Operator", *columns.headings(_PAPERS)],
        added_columns=[*columns.headings(_ADDED), "Series"],
    )
    first = operators.present([*study.settings.rows, koopman.GLOBAL])
    others = [name for name in fits.whole if name not in first]
    for title, names in (("", first), ("The sample's other families", others)):
        table.block(title)
        for name in names:
            operator = fits.whole[name]
            size = Num(operator.series, ",.0f")
            table.row(fits.label(name), *columns.cells(operator, _PAPERS + _ADDED), size)
    out.table(table, operators)
    out.say(koopman.describe(fits.whole))
