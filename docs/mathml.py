"""A MkDocs hook that turns formulas into MathML, so that the site needs no script or network."""

import html
import re

from latex2mathml.converter import convert

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(page_html: str, **_: object) -> str:
    return _FORMULA.sub(_as_mathml, page_html)


def _as_mathml(formula: re.Match[str]) -> str:
    tag, latex = formula.groups()
    mathml = convert(html.unescape(latex), display="inline" if tag == "span" else "block")
    return f'<{tag} class="arithmatex">{mathml}</{tag}>'
