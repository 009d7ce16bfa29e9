"""What calamine leaves out of a sheet: it gives an error as an empty cell, and 5 % as 0.05."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from itertools import product
from xml.etree import ElementTree

from ccgd.tables.merges import Merge
from ccgd.words import Phrase

ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_ERROR = "#N/A"
_BUILT_IN_PERCENTAGES = ("9", "10")
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^>/])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_NO_RESULT = re.compile(rb"(?:</f>|<f [^>]*/>)\s*(?:<v ?/>|<v></v>)?\s*(?:</c>|$)")


@dataclass
class Formats:
    """Places are a row and a column, from 0."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """With formulas that were saved without their result."""
    percentages: list[tuple[int, int]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))


def _is_percentage(pattern: str) -> bool:
    """A sign in quotation marks, or after a backslash, is only shown."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", pattern)


def xlsx_formats(archive: zipfile.ZipFile, name: str) -> Formats:
    formats = Formats()
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(Phrase("tables.save_as_xlsx"))
    styles = _percentage_styles(archive)
    xml = archive.read(_sheet_part(archive, name))
    if not (styles or b't="e"' in xml or _NO_RESULT.search(xml)):
        return formats
    for cell in _CELL.finditer(xml):
        given = dict(re.findall(rb'(\w+)="([^"]*)"', cell[1]))
        if place := re.fullmatch(rb"([A-Z]+)(\d+)", given.get(b"r", b"")):
            at = int(place[2]) - 1, column_number(place[1]) - 1
            if given.get(b"t") == b"e":
                shown = re.search(rb">(#[A-Z/0]+[!?]?)<", cell[2])
                formats.errors[at] = shown[1].decode() if shown else _ERROR
            elif given.get(b"t") != b"str" and _NO_RESULT.search(cell[2]):
                formats.errors[at] = _ERROR
            elif int(given.get(b"s", 0)) in styles:
                formats.percentages.append(at)
    return formats


def _sheet_part(archive: zipfile.ZipFile, name: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = {each.get("name"): each for each in sheets}[name]
    link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {each.get("Id"): each.get("Target", "") for each in links}[link]
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _percentage_styles(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = root.iterfind("{*}numFmts/{*}numFmt")
    patterns = [each.get("numFmtId") for each in own if _is_percentage(each.get("formatCode", ""))]
    return {
        number
        for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in (*_BUILT_IN_PERCENTAGES, *patterns)
    }


def xls_formats(data: bytes, name: str) -> Formats:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError) as error:
        raise ValueError(str(error)) from error
    patterns = {
        key for key, each in book.format_map.items() if _is_percentage(each.format_str or "")
    }
    formats = Formats()
    for at in product(range(sheet.nrows), range(sheet.ncols)):
        kind = sheet.cell_type(*at)
        if kind == xlrd.XL_CELL_ERROR:
            formats.errors[at] = xlrd.error_text_from_code.get(sheet.cell_value(*at), _ERROR)
        elif kind == xlrd.XL_CELL_NUMBER:
            style = book.xf_list[sheet.cell_xf_index(*at)]
            formats.percentages += [at] * (style.format_key in patterns)
    return formats


def ods_formats(archive: zipfile.ZipFile, name: str) -> Formats:
    formats, top = Formats(), 0
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{ODS}table-row":
                top = _ods_row(element, top, formats)
                element.clear()
            elif element.tag == f"{ODS}table":
                if element.get(f"{ODS}name") == name:
                    break
                formats, top = Formats(), 0
    return formats


def _ods_row(row: ElementTree.Element, top: int, formats: Formats) -> int:
    """Returns the number of the next row."""

    def count(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{ODS}number-{what}", 1))

    rows, left = range(top, top + count(row, "rows-repeated")), 0
    for cell in row:
        columns = range(left, left + count(cell, "columns-repeated"))
        kinds = [value for key, value in cell.items() if key.endswith("value-type")]
        if "error" in kinds:
            formats.errors |= dict.fromkeys(product(rows, columns), _ERROR)
        elif cell.get(_ODS_TYPE) == "percentage":
            formats.percentages += product(rows, columns)
        down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
        if down * across > 1:
            formats.merges.append(Merge(top, left, top + down - 1, left + across - 1))
        left = columns.stop
    return rows.stop
