"""Finds what calamine reads as empty: error cells, formulas with no value, and merged ranges."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree

NO_VALUE = "#NO VALUE"  # stands in for a formula whose result was not saved
ERROR_TEXTS = {
    NO_VALUE,
    *("#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!"),
    *("#ERROR!", "#NV", "#WERT!", "#BEZUG!", "#VALEUR!", "#¡VALOR!"),
}

Position: TypeAlias = tuple[int, int]  # row and column, from 0


class SheetDetails(NamedTuple):
    errors: dict[Position, str]
    merged: list[tuple[Position, Position]]  # only where calamine does not give them


def details_of(data: bytes) -> dict[str, SheetDetails]:
    """By the name of the sheet."""
    found = defaultdict[str, SheetDetails](lambda: SheetDetails({}, []))
    if not data.startswith(b"PK"):
        _read_xls(data, found)
        return found
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            _read_xlsx(archive, found)
        elif "content.xml" in archive.namelist():
            _read_ods(archive, found)
        else:
            raise ValueError("only .xlsx, .xlsm, .xls and .ods workbooks are read")
    return found


def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    rest, last = divmod(index, 26)
    return (column_letters(rest - 1) if rest else "") + chr(65 + last)


def _error_text(text: str | None) -> str:
    return text if text in ERROR_TEXTS else "#ERROR!"


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """Without their namespaces. Of two with one name, the later holds."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _read_xlsx(archive: zipfile.ZipFile, found: dict[str, SheetDetails]) -> None:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    members = {name.lower(): name for name in archive.namelist()}
    formulas: list[tuple[str, Position, str | None]] = []
    for sheet in map(_attributes, book.iterfind(".//{*}sheet")):
        target = posixpath.join("xl", targets[sheet["id"]]).lstrip("/")
        xml = archive.read(members[target.lower()])
        if not re.search(rb"""t=["']e["']|[<:]f[\s/>]""", xml):
            continue
        row = -1
        for _, element in ElementTree.iterparse(io.BytesIO(xml)):
            if element.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789").upper()
                number = sum(26**i * (ord(each) - 64) for i, each in enumerate(letters[::-1]))
                column, value = (number or column + 2) - 1, cell.findtext("{*}v")
                if cell.get("t") == "e":
                    found[sheet["name"]].errors[row, column] = _error_text(value)
                elif cell.find("{*}f") is not None and cell.find("{*}is") is None:
                    if value is None or (not value and cell.get("t") != "str"):
                        found[sheet["name"]].errors[row, column] = NO_VALUE
                    else:
                        formulas.append((sheet["name"], (row, column), value))
            element.clear()
    # Programs that cannot calculate store 0 for every formula, and ask Excel to do so on opening.
    stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    if stale and all(value == "0" for *_, value in formulas):
        for name, position, _ in formulas:
            found[name].errors[position] = NO_VALUE


def _read_ods(archive: zipfile.ZipFile, found: dict[str, SheetDetails]) -> None:
    xml = archive.read("content.xml")
    if b"formula=" not in xml and b"-spanned=" not in xml:
        return
    for table in ElementTree.fromstring(xml).iterfind(".//{*}table"):
        details, row = found[_attributes(table).get("name", "")], 0
        for line in table.iterfind(".//{*}table-row"):
            column = 0
            for cell in line:
                given, text = _attributes(cell), "".join(cell.itertext()).strip()
                down, across = (
                    int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                if down * across > 1:
                    details.merged.append(((row, column), (row + down - 1, column + across - 1)))
                if given.get("value-type") == "error":
                    details.errors[row, column] = _error_text(text)
                elif "formula" in given and "value-type" not in given and not len(cell):
                    details.errors[row, column] = NO_VALUE
                column += int(given.get("number-columns-repeated", 1))
            row += int(_attributes(line).get("number-rows-repeated", 1))


def _read_xls(data: bytes, found: dict[str, SheetDetails]) -> None:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except Exception as error:  # it has no one class for a damaged file
        raise ValueError(error) from None
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(sheet.cell_value(row, column))
                    found[sheet.name].errors[row, column] = _error_text(text)
