"""From a text file's bytes to UTF-8."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from cd.errors import InputError
from cd.planner.notes import Notes, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Table
from cd.planner.reading.files.header import header_score
from cd.planner.unsettled import UnsettledError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "big5"]
_FIELD = re.compile(rb'[^,;\t\r\n"]+')
_WESTERN = re.compile(r"[\x00-\x7f\xa0À-ÿŒœ€£°®©™µ²½–—‘’“”«»·ºª…•´¼¾×¢§]*")
_SAMPLE_BYTES = 200_000


def text_encoding(data: bytes, source: str, notes: Notes) -> str:
    """The encoding of some lines, for a reader that cannot hold the whole file."""
    _, doubt, name = recode(data, None, source, notes)
    if doubt:
        raise doubt
    return name


def recode(
    data: bytes, encoding: str | None, source: str, notes: Notes
) -> tuple[bytes, InputError | None, str]:
    """The text as UTF-8, an error if some of it is unreadable, and the encoding's name.

    Unreadable bytes become U+FFFD, so that the error can wait until their column is used.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if (
        encoding
        and not marked
        and _shows_utf8(data)
        and data.decode(encoding, "replace") != data.decode()
    ):
        notes.add("ignored", f"the encoding {encoding} for {source}, which is UTF-8")
        encoding = None
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding is None and data.isascii():
        return data, None, "utf-8"
    try:
        text = data.decode(encoding or "utf-8")
        return (text.encode(errors="replace") if encoding else data), None, encoding or "utf-8"
    except UnicodeDecodeError as error:
        first_bad = error.start
    doubt: InputError
    line = data.count(b"\n", 0, first_bad) + 1
    if encoding or _mostly_utf8(data, first_bad):
        doubt = InputError(
            f"{source}, line {line}: byte 0x{data[first_bad]:02X} does not belong to the "
            f"file's encoding, {encoding or 'UTF-8'}. Retype that character, save the file "
            "as CSV UTF-8, or name another encoding with --encoding."
        )
    else:
        fields = _foreign_fields(data, first_bad)
        if name := _named_by_header(data) or _western(fields):
            with suppress(UnicodeDecodeError):
                text = data.decode(name)
                notes.add(
                    "assumed",
                    f"{source} is not UTF-8, so it was read as {name}. If "
                    f"{quoted(fields[0].decode(name, 'replace'))} is misspelled, pass --encoding.",
                )
                return text.encode(), None, name
        doubt = _unknown_code_page(fields, f"{source}, line {line}")
    return (
        data.decode(encoding or "utf-8", "replace").encode(errors="replace"),
        doubt,
        encoding or "utf-8",
    )


def with_doubt(table: Table, doubt: InputError, notes: Notes) -> Table:
    """Unreadable bytes do no harm in a column that is not used."""
    if any("\ufffd" in name for name in table.columns):
        raise doubt
    garbled = [
        name for name, column in table.columns.items() if "\ufffd" in "".join(column.texts())
    ]
    where = f"column {listed(garbled)}" if garbled else "the titles"
    notes.add("ignored", f"bytes of another encoding in {where} of {table.source}")
    return replace(table, flaws=dict.fromkeys(garbled, doubt))


def _shows_utf8(data: bytes) -> bool:
    """Text in another encoding is next to never valid UTF-8."""
    try:
        return b"\0" not in data and len(data) - len(data.decode()) > 0
    except UnicodeDecodeError:
        return False


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 3 and not head[1 - offset :: 2].count(0):
            return name
    return None


def _mostly_utf8(data: bytes, first_bad: int) -> bool:
    around = data[max(0, first_bad - _SAMPLE_BYTES) : first_bad + _SAMPLE_BYTES]
    text = around.decode(errors="replace")
    bad = text.count("\ufffd")
    return sum(letter > "\x7f" for letter in text) - bad > 2 * bad


def _foreign_fields(data: bytes, first_bad: int) -> list[bytes]:
    line_start = max(data.rfind(b"\n", 0, first_bad), data.rfind(b"\r", 0, first_bad)) + 1
    start = max(line_start, first_bad - _SAMPLE_BYTES)
    found = _FIELD.findall(data[start : first_bad + _SAMPLE_BYTES])
    return list(islice(dict.fromkeys(field[:500] for field in found if not field.isascii()), 200))


def _western(fields: list[bytes]) -> str | None:
    """Western European text is recognisable. Other code pages are too alike to pick one."""
    sample = b" ".join(fields).decode("cp1252", "replace")
    return "cp1252" if _WESTERN.fullmatch(sample) and not re.search(r"[¡-ÿ]{3}", sample) else None


def _named_by_header(data: bytes) -> str | None:
    """The code page under which the header has more usual names than under the Western one."""
    lines = data[:4000].splitlines()[:5]
    scores = {
        name: max(
            header_score(re.split(r'[,;\t|"]', line.decode(name, "replace")), ReadOptions())
            for line in lines
        )
        for name in _CODE_PAGES
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > scores["cp1252"] else None


def _unknown_code_page(fields: list[bytes], place: str) -> UnsettledError:
    from charset_normalizer import from_bytes

    likely = from_bytes(b"\n".join(fields), cp_isolation=_CODE_PAGES)
    names = [match.encoding for match in likely] or _CODE_PAGES
    # The detector needs more text than a few names to see the shape of Cyrillic words.
    letters = re.findall(r"[^\x00-\x7f]+", b" ".join(fields).decode("cp1251", "replace"))
    if all(re.fullmatch("[А-ЯЁ]?[а-яё]+", word) for word in letters) and len(
        "".join(letters)
    ) > 3 * len(letters):
        names = list(dict.fromkeys(["cp1251", *names]))
    readings = "; ".join(
        f"--encoding {name} reads {quoted(fields[0].decode(name, 'replace'))}" for name in names
    )
    return UnsettledError(
        f"{place}: the text is not UTF-8, and the file does not say which encoding "
        f"it has. Save it as CSV UTF-8, or name the encoding: {readings}.",
        {"encoding": names[0]},
    )
