"""The cells of a workbook's sheets: calamine's values, and what only the XML shows."""

from __future__ import annotations

import io
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from cd.errors import InputError
from cd.planner import limits
from cd.planner.reading.files.archives import ZIP, ZIP_ERRORS

UNSAVED = "(formula)"  # Stands in a cell whose formula has no saved value.
Place = tuple[int, int]  # row and column, from 0
_CELL = rb"<(?:\w+:)?c ([^>]*%b[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>"
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"  # The DATEMODE record, set.
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass(eq=False)
class Sheet:
    name: str
    visible: bool
    columns: dict[int, list[object]]  # those with values, all of one length; "" is an empty cell
    merged: list[tuple[Place, Place]]
    unsaved: dict[int, int] = field(default_factory=dict)  # column -> its first UNSAVED row
    from_1904: bool = False

    @property
    def height(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def put(self, row: int, column: int, value: object) -> None:
        if row >= self.height:
            for cells in self.columns.values():
                cells.extend([""] * (row + 1 - len(cells)))
        if column not in self.columns:
            self.columns[column] = [""] * max(self.height, row + 1)
        self.columns[column][row] = value


def cell_name(row: int, column: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column + 1)}{row + 1}"


def load_sheets(data: bytes, source: str) -> list[Sheet]:
    if not data.startswith(ZIP):
        sheets = _values(data, len(data), source)
        for sheet in sheets:
            sheet.from_1904 = _XLS_1904 in data[:8192]
        return sheets
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.enforce(
                size, limits.WORKBOOK_BYTES, f"Unpacked bytes in {source}", "Save it as CSV."
            )
            sheets = _values(data, size, source)
            if "xl/workbook.xml" in archive.namelist():
                _complete_xlsx({sheet.name: sheet for sheet in sheets}, archive)
            elif "content.xml" in archive.namelist():
                _complete_ods({sheet.name: sheet for sheet in sheets}, archive.read("content.xml"))
    except InputError:
        raise
    except (*ZIP_ERRORS, KeyError, ElementTree.ParseError) as error:
        raise _damaged(source, error) from error
    return sheets


def _damaged(source: str, reason: object) -> InputError:
    return InputError(
        f"{source} is damaged, has a password, or is not a workbook ({reason}). "
        "Save it again as .xlsx or CSV, without a password."
    )


def _values(data: bytes, size: int, source: str) -> list[Sheet]:
    memory = min(limits.memory_bytes(), 1_000_000_000 + 30 * size)
    program = [sys.executable, "-P", str(Path(__file__).with_name("sheet_loader.py")), str(memory)]
    try:
        done = subprocess.run(program, input=data, capture_output=True, timeout=120 + size / 1e5)
    except subprocess.TimeoutExpired:
        raise _damaged(source, "reading it does not end") from None
    if done.returncode == 0:
        return [Sheet(**sheet) for sheet in pickle.loads(done.stdout)]
    said = done.stderr.decode(errors="replace").strip()
    if re.search(
        "memory allocation|MemoryError|capacity overflow|pointer is null|Cell limit", said
    ):
        raise InputError(
            f"{source} has a sheet too large for the memory. If a cell far outside the table "
            "holds a value (Ctrl+End finds it), delete that. Otherwise save the sheet as CSV."
        )
    raise _damaged(source, said.rpartition("\n")[2].partition(": ")[2][:200] or "unreadable")


def _complete_xlsx(sheets: dict[str, Sheet], archive: zipfile.ZipFile) -> None:
    def root(name: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(name))

    book = root("xl/workbook.xml")
    on = {key for part in book for key, value in part.items() if value in ("1", "true")}
    paths = {link.get("Id"): link.get("Target", "") for link in root("xl/_rels/workbook.xml.rels")}
    widths = _padded_styles(root("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else {}
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        if sheet := sheets.get(entry.get("name", "")):
            path = paths[next((v for key, v in entry.items() if key.endswith("}id")), None)]
            xml = archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
            sheet.from_1904 = "date1904" in on
            _restore_shown(sheet, xml, widths)
            _mark_unsaved(sheet, xml, never_calculated="fullCalcOnLoad" in on)


def _padded_styles(styles: ElementTree.Element) -> dict[bytes, int]:
    """The styles with a format like 0000000000, and its width."""
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    shapes = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % at: len(s) for at, s in enumerate(shapes) if re.fullmatch("0{2,99}", s)}


def _cells(xml: bytes, attribute: bytes) -> Iterator[tuple[int, int, bytes, bytes]]:
    """Row, column, attributes and content of the cells that have some attribute."""
    for found in re.finditer(_CELL % attribute, xml, re.DOTALL):
        if place := re.search(rb'\br="([A-Z]{1,3})([1-9]\d{0,6})"', found[1]):
            column = sum((letter - 64) * 26**at for at, letter in enumerate(place[1][::-1]))
            yield int(place[2]) - 1, column - 1, found[1], found[2]


def _restore_shown(sheet: Sheet, xml: bytes, widths: dict[bytes, int]) -> None:
    """#DIV/0! is not an empty cell, and 23181 in the format 0000023181 keeps its zeros."""
    for row, column, _, content in _cells(xml, rb'\bt="e"') if b't="e"' in xml else ():
        if value := _VALUE.search(content):
            sheet.put(row, column, value[1].decode())
    for style, width in widths.items():
        for row, column, attributes, content in _cells(xml, rb'\bs="%b"' % style):
            value = _VALUE.search(content)
            if value and value[1].isdigit() and not re.search(rb'\bt="[^n]', attributes):
                sheet.put(row, column, value[1].decode().zfill(width))


def _mark_unsaved(sheet: Sheet, xml: bytes, never_calculated: bool) -> None:
    """Programs that write formulas save no value for them, or 0 for every one."""
    if not re.search(rb"[<:]f[ >]", xml):
        return
    empty, zeros = [], []
    for row, column, attributes, content in _cells(xml, b""):
        if re.match(rb"\s*<(\w+:)?f[ >]", content):
            value = _VALUE.search(content)
            if not value and b't="str"' not in attributes:
                empty.append((row, column))
            elif value and value[1] == b"0":
                zeros.append((row, column))
            else:
                never_calculated = False
    for row, column in empty + (zeros if never_calculated else []):
        sheet.put(row, column, UNSAVED)
        sheet.unsaved.setdefault(column, row)


def _complete_ods(sheets: dict[str, Sheet], xml: bytes) -> None:
    """calamine gives no merged cells for this format."""
    if not re.search(rb'rows-spanned="(?!1")', xml):
        return
    for table in ElementTree.fromstring(xml).iter(f"{_ODS}table"):
        sheet, row = sheets[table.get(f"{_ODS}name", "")], 0
        for line in table.iter(f"{_ODS}table-row"):
            column = 0
            for cell in line:
                if (rows := int(cell.get(f"{_ODS}number-rows-spanned", 1))) > 1:
                    sheet.merged.append(((row, column), (row + rows - 1, column)))
                column += int(cell.get(f"{_ODS}number-columns-repeated", 1))
            row += int(line.get(f"{_ODS}number-rows-repeated", 1))
