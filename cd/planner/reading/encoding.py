"""From a text file's bytes to UTF-8."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress
from itertools import islice

from cd.errors import InputError
from cd.planner.notes import Notes, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "big5"]
_FIELD = re.compile(rb'[^,;\t\r\n"]+')
_WESTERN = re.compile(r"[\x00-\x7f\xa0À-ÿŒœ€£°®©™µ²½–—‘’“”«»·ºª]*")
_SAMPLE_BYTES = 200_000


def to_utf8(data: bytes, encoding: str | None, source: str, notes: Notes) -> bytes:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding is None and data.isascii():
        return data
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(data, error.start):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}, line {line}: byte 0x{data[error.start]:02X} does not belong to the "
                f"file's encoding, {encoding or 'UTF-8'}. Retype that character, save the file "
                "as CSV UTF-8, or name another encoding with --encoding."
            ) from None
        text = _decode_code_page(data, error.start, source, notes)
    return text.encode()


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


def _decode_code_page(data: bytes, first_bad: int, source: str, notes: Notes) -> str:
    """Western European text is recognisable. Other code pages are too alike to pick one."""
    line_start = max(data.rfind(b"\n", 0, first_bad), data.rfind(b"\r", 0, first_bad)) + 1
    found = _FIELD.findall(data[line_start : first_bad + _SAMPLE_BYTES])
    fields = list(islice(dict.fromkeys(field for field in found if not field.isascii()), 200))
    with suppress(UnicodeDecodeError):
        sample = b" ".join(fields).decode("cp1252")
        if _WESTERN.fullmatch(sample) and not re.search(r"[^\x00-\x7f]{3}", sample):
            text = data.decode("cp1252")
            notes.add(
                "assumed",
                f"{source} is not UTF-8, so it was read as cp1252 (Western European). If "
                f"{quoted(fields[0].decode('cp1252'))} is misspelled, pass --encoding.",
            )
            return text
    from charset_normalizer import from_bytes

    likely = from_bytes(b"\n".join(fields), cp_isolation=_CODE_PAGES)
    names = [match.encoding for match in likely] or _CODE_PAGES
    readings = "; ".join(
        f"--encoding {name} reads {quoted(fields[0].decode(name, 'replace'))}" for name in names
    )
    line = data.count(b"\n", 0, first_bad) + 1
    raise InputError(
        f"{source}, line {line}: the text is not UTF-8, and the file does not say which encoding "
        f"it has. Save it as CSV UTF-8, or name the encoding: {readings}."
    )
