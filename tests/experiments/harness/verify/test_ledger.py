"""The ledger against the paper's source."""

import re
from collections import defaultdict

from experiments.harness.verify.claims import load_claims

NUMBER = re.compile(r"\d+(?:\.\d+)?")


def _lines(paper_source):
    return [
        "",
        *(
            re.sub(r"(?<=\d)(\{,\}|,)(?=\d{3})", "", x)
            for x in paper_source.read_text().split("\n")
        ),
    ]


def _digits(claim):
    return NUMBER.findall(claim.printed.replace(",", "").removeprefix("<").removeprefix("1e"))


def test_every_printed_value_stands_on_its_line(paper_source):
    lines = _lines(paper_source)
    wrong = [
        c.id for c in load_claims() if not set(_digits(c)) <= set(NUMBER.findall(lines[c.line]))
    ]
    assert wrong == []


def test_every_decimal_in_a_table_is_a_claim(paper_source):
    claimed = defaultdict(set)
    for claim in load_claims():
        claimed[claim.line].update(_digits(claim))
    missing, in_table = [], False
    for number, line in enumerate(_lines(paper_source)):
        in_table = r"\begin{tabular}" in line or (in_table and r"\end{tabular}" not in line)
        results = line.partition("&")[2] if in_table else ""
        missing += [
            (number, x) for x in re.findall(r"\d+\.\d+", results) if x not in claimed[number]
        ]
    assert missing == []


def test_a_repeat_names_a_claim():
    claims = load_claims()
    repeated = {f"{claim.experiment}.{claim.repeat_of}" for claim in claims if claim.repeat_of}
    assert repeated and repeated <= {claim.id for claim in claims}


def test_linked_claims_print_different_values():
    printed = defaultdict(set)
    for claim in load_claims():
        printed[claim.quantity].add(claim.printed)
    assert [quantity for quantity, values in printed.items() if len(values) < 2] == []
