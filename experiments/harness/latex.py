"""Tables as LaTeX. They need the packages booktabs and graphicx."""

from __future__ import annotations

import unicodedata

from pylatexenc.latexencode import unicode_to_latex

from experiments.harness.tables import Cell, Formula, Table, plain

ADDED_HERE = "Added here"
# Commands that plain pdflatex has, in its default font encoding.
_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # `\\` would take them as options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "−": "$-$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "‖": r"$\|$",
    "²": "$^2$",
    "·": r"$\cdot$",
    "–": "--",
    "—": "---",
    "’": "'",
    "ß": r"\ss{}",
}
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"
_GREEK = "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΠΣΦΨΩ"


def escape(text: str) -> str:
    """Text that compiles; a character that pdflatex has no glyph for is shown by its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isascii() and character.isprintable():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    is_accented = letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS
    code_point = f"(U+{ord(character):04X})"
    if is_accented or character in _GREEK:
        return "{" + unicode_to_latex(character, unknown_char_policy=lambda _: code_point) + "}"
    return code_point


def _cell(cell: Cell) -> str:
    return f"${cell.latex}$" if isinstance(cell, Formula) else escape(plain(cell))


def to_latex(table: Table) -> bytes:
    width, own = len(table.header), len(table.columns)
    alignment = ["r" if table.is_numeric(column) else "l" for column in range(width)]
    lines = [r"\toprule"]
    if table.added_columns:
        alignment.insert(own, r"@{\hspace{2.5em}}")
        span = rf"\multicolumn{{{width - own}}}{{c}}{{\itshape {ADDED_HERE}}}"
        lines += ["& " * own + span + r" \\", rf"\cmidrule{{{own + 1}-{width}}}"]
    lines.append(" & ".join(map(_cell, table.header)) + r" \\")
    for block in table.filled_blocks():
        lines.append(r"\midrule")
        if block.title:
            lines.append(rf"\multicolumn{{{width}}}{{l}}{{\itshape {escape(block.title)}}} \\")
        lines += [" & ".join(map(_cell, row)) + r" \\" for row in block.rows]
    document = [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize",
        rf"\caption{{{escape(table.caption)}}}",
        rf"\label{{tab:{table.label}}}",
        r"\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join(alignment)}}}",
        *lines,
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join([*document, ""]).encode("ascii")
