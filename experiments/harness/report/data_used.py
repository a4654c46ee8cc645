"""What data a run had, as its report must say at the top."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from experiments.harness.results import Result

_MOST_USERS_NAMED = 2
_STANDS_FOR = {"m5": "M5", "m5_catalog": "M5", "favorita": "Favorita"}


def in_words(results: Sequence[Result]) -> str:
    """Data that only a few experiments had is given with their names."""
    users: dict[str, set[str]] = defaultdict(set)
    for result in results:
        for key, shape in _shapes(result).items():
            stands_in = "simulated" in shape and key in _STANDS_FOR
            name = f"{shape} in place of {_STANDS_FOR[key]}" if stands_in else shape
            users[name].add(result.experiment)
    everyone = set().union(*users.values())
    parts = [
        name
        if len(own) > _MOST_USERS_NAMED or own == everyone
        else f"{name}, only in {' and '.join(sorted(own))}"
        for name, own in sorted(users.items(), key=lambda item: (-len(item[1]), item[0]))
    ]
    scales = sorted({result.provenance.get("scale", "paper") for result in results} - {"paper"})
    smaller = f" At scale={' and '.join(scales)}, samples are smaller than the paper's."
    return f"Data: {'; '.join(parts) or 'no sales data was used'}." + smaller * bool(scales)


def lacking_real_data(results: Sequence[Result]) -> list[str]:
    """The experiments in which simulated data stands in for the paper's."""
    lacking = (r for r in results if r.simulated and _STANDS_FOR.keys() & r.provenance["data"])
    return list(dict.fromkeys(result.experiment for result in lacking))


def _shapes(result: Result) -> dict[str, str]:
    return dict(result.provenance.get("shapes", {}))
