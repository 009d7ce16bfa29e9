"""What the rows around a header say of its columns: units, types, a time zone, hour ending."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, tzinfo
from typing import Literal

from ccgd.tables import headings, units, zones
from ccgd.tables.columns import (
    Banner,
    Cell,
    Column,
    DateOrder,
    Kind,
    Spread,
    fold,
    text_of,
    texts_of,
)
from ccgd.tables.headings import Found
from ccgd.tables.source import Chunk, Sheet
from ccgd.words import Phrase, phrase_of

_MOST_ROWS_UNDER = 6
_MOST_REMARKS = 100
_TYPE = re.compile(
    r"u?(int|integer|float|real|double|long|short|single|bool|boolean|decimal|word)\d*|[riu]\d\d?"
    r"|str|string|text|texto|number|numero|numeric|numerico|entero|date|datetime|datetime64|fecha"
    r"|timestamp|analog|analogica|digital|avg|average|mean|media|smp|inst|value|valor|"
)
_AT_END = re.compile(
    r"(?i)(hour|period|interval)[ -]ending|end of (the |each )?(hour|period|interval)"
    r"|fin(al)? de(l| la| cada)? (hora|per[ií]odo|intervalo)"
)
_END_WORD = re.compile(r"(?i)(?<![a-z])(end|ending|fin|final|hasta)(?![a-z])")
_DATE_FORMATS: dict[DateOrder | Literal["year-first"], str] = {
    "day-first": r"dd?[-/.]mm?[-/.](yy|aa)",
    "month-first": r"mm?[-/.]dd?[-/.](yy|aa)",
    "year-first": r"(yy|aa)[-/.]mm[-/.]dd",
}
_VALUES_IN = re.compile(
    r"(?i)\b(?:(?:valores|datos|potencias?|values|data)(?: \w+)? [ei]n|unidad(?:es)? ?:|units? ?:)"
    r" *(\w+)"
)
_REMARK = re.compile(r"(?i)\(|(todas las |all )?(horas|times|valores|values|zona|time ?zone)\b")
_NUMBER = re.compile(r"[-+(]?[.,]?\d")


def own_texts(row: Sequence[Cell]) -> list[str]:
    """With a merged cell's text in its first column alone."""
    return ["" if isinstance(cell, Spread) else text_of(cell) for cell in row]


def has_groups(row: Sequence[Cell]) -> bool:
    return Spread in map(type, row)


def headers_under(
    above: Sequence[Cell], row: Sequence[Cell], columns: Sequence[Column]
) -> list[str]:
    """`Consigna U` for a `U` that stands under a merged `Consigna`, which may also give a unit."""
    headers = own_texts(row)
    for index, cell in enumerate(above[: len(row)] if has_groups(above) else ()):
        if not (has_groups(above[index : index + 2]) and cell and headers[index]):
            continue
        group, own = text_of(cell), headers[index]
        if unit := re.fullmatch(r"(.*?) *[(\[]([^()\[\]]+)[)\]]", group):
            is_lacking = not re.search(r"[)\]]$", own) and units.is_unit(unit[2])
            group, own = unit[1], f"{own} ({unit[2]})" if is_lacking else own
        whole = f"{group} {own}"
        is_known = any(any(headings.named([whole], column)) for column in columns)
        headers[index] = whole if is_known else own
    return headers


def remarks_elsewhere(sheet: Sheet, sheets: Sequence[Sheet]) -> list[str]:
    """A zone may be named in a sheet's name, in a footer, or on a sheet about the export."""
    if sheet.form == "text":
        return []
    remarks = [sheet.name or ""]
    remarks += (cell for _, row in sheet.rows() for cell in row if isinstance(cell, Banner))
    for other in (each for each in sheets if each.name != sheet.name):
        lines = (" ".join(texts_of(row)) for row in other.top()[:_MOST_REMARKS] if len(row) < 5)
        remarks += filter(zones.has_label, lines)
    return remarks


def read_around(
    rows: Chunk, header_row: int, found: dict[str, Found], remarks: Sequence[str]
) -> tuple[dict[str, Found], int]:
    """The columns with all that is said of them, and how many rows under the header do so."""
    header = texts_of(rows[header_row - 1])

    def cells(row: Sequence[Cell]) -> list[str]:
        texts = [*texts_of(row), *[""] * len(header)]
        return ["" if text == name else text for text, name in zip(texts, header, strict=False)]

    under = []
    for row in rows[header_row : header_row + _MOST_ROWS_UNDER]:
        if not _describes(cells(row), found):
            break
        under.append(cells(row))
    titles = [texts_of(row) for row in rows[: header_row - 1]]
    above = [cells(row) for row in titles[-1:] if _describes(cells(row), found)]
    for texts in (*above, *under):
        found = found | _with_units(texts, found, strict=texts in under)
    data = [cells(row) for row in rows[header_row + len(under) :][:1]]
    lines = [*(" ".join(filter(None, row)) for row in titles), *remarks]
    taken = {index for each in found.values() for index in each.indexes}
    # A header over no values is a remark, such as `(horas en UTC)`.
    filled = {i for row in rows[header_row:] for i, cell in enumerate(row) if text_of(cell)}
    lines += (t for i, t in enumerate(header) if i not in taken | filled and _REMARK.match(t))
    found = found | _with_title_unit(lines, found)
    for name, each in found.items():
        if each.column.kind is Kind.TIME:
            said = [" ".join(row[i] for i in _own(each)) for row in (header, *under)]
            each = _with_zone_column(each, header, data[0] if data else [], taken)
            found = found | {name: _with_timing(each, said, lines)}
    return found | _with_shared_zone(found), len(under)


def _with_title_unit(lines: Sequence[str], found: dict[str, Found]) -> dict[str, Found]:
    """`Valores en kW` is for the powers whose own header gives no unit."""
    stated = {unit.lower(): unit for line in lines for unit in _VALUES_IN.findall(line)}
    changed = {}
    for name, each in found.items():
        if each.unit in ("MW", "Mvar") and not each.remark:
            fitting = [unit for unit in stated.values() if units.converts(unit, each.unit)]
            if len(fitting) == 1:
                changed[name] = replace(each, remark=fitting[0])
    return changed


def _with_shared_zone(found: dict[str, Found]) -> dict[str, Found]:
    """`Inicio (UTC)` speaks for the `Fin` beside it."""
    times = {name: each for name, each in found.items() if each.column.kind is Kind.TIME}
    stated = {each.zone for each in times.values() if each.zone}
    return {
        name: replace(each, zone=next(iter(stated)))
        for name, each in times.items()
        if len(stated) == 1 and not (each.zone or each.zone_doubt or "local" in fold(each.header))
    }


def _own(found: Found) -> list[int]:
    return [found.index, *(index for part, index in found.parts if part == "clock")]


def _describes(cells: Sequence[str], found: dict[str, Found]) -> bool:
    """Whether a row is of units, types or descriptions, or is empty or ruled."""
    mine = [(each.column, cells[each.index]) for each in found.values()]
    filled = [text for _, text in mine if text.strip("-=_ ")]
    if len(filled) != 1 and all(fold(text) and _TYPE.fullmatch(fold(text)) for text in filled):
        return True
    numeric = [text for column, text in mine if column.unit or column.kind is not Kind.TEXT]
    times = [text for column, text in mine if column.kind is Kind.TIME]
    if any(map(_NUMBER.match, set(numeric) - set(times))):
        return False
    if any(re.search(r"\d", zones.without_zone(text).replace("64", "")) for text in times):
        return False
    has_units = any(column.unit and units.is_unit(text.strip("()[]")) for column, text in mine)
    return has_units or any(column.stamps for column, _ in mine) or any(map(_is_about_time, times))


def _is_about_time(text: str) -> bool:
    return bool(text) and (
        zones.is_zone(text.strip("()[]")) or bool(re.search("(?i)yy|aaaa", text))
    )


def _with_units(cells: Sequence[str], found: dict[str, Found], strict: bool) -> dict[str, Found]:
    """In a row of units, one that is not known must be refused, and not taken for the usual one."""
    texts = {name: cells[f.index].strip("()[] ") for name, f in found.items() if f.column.unit}
    is_of_units = strict and any(map(units.is_unit, texts.values()))
    return {
        name: replace(found[name], remark=text)
        for name, text in texts.items()
        if units.is_unit(text) or (is_of_units and not _TYPE.fullmatch(fold(text)))
        if not (found[name].remark and (found[name].is_chosen or not strict))
    }


def _with_zone_column(
    found: Found, header: Sequence[str], first: Sequence[str], taken: set[int]
) -> Found:
    """A column of zones is known by its cells, whatever it is called."""
    if "zone" not in dict(found.parts):
        for index, text in enumerate(first):
            may_be = index - 1 in found.indexes or fold(header[index]) in ("offset", "desfase")
            is_offset = may_be and re.fullmatch(r"[+-]\d\d:\d\d", text)
            if index not in taken and (is_offset or zones.is_zone(text)):
                return replace(found, parts=(*found.parts, ("zone", index)))
    return found


def _with_timing(found: Found, said: Sequence[str], titles: Sequence[str]) -> Found:
    """What is said at the column itself wins over the titles."""
    at_end = any(map(_END_WORD.search, said)) or any(map(_AT_END.search, titles))
    dates = _date_order(said) or _date_order(titles)
    found = replace(found, at_end=at_end and bool(found.column.stamps), dates=dates)
    try:
        zone = next(filter(None, map(zones.zone_in_heading, said)), None)
        is_local = any(re.search(r"(?i)local", text) for text in said)
        return replace(found, zone=zone or _of_titles(titles, is_local))
    except zones.UnclearZone as error:
        return replace(found, zone_doubt=phrase_of(error))


def _date_order(lines: Sequence[str]) -> DateOrder | Literal["year-first"] | None:
    text = " ".join(lines).lower()
    orders = [order for order, form in _DATE_FORMATS.items() if re.search(rf"\b{form}", text)]
    return orders[0] if len(orders) == 1 else None


def _of_titles(titles: Sequence[str], is_local: bool) -> tzinfo | None:
    zone = zones.zone_in_titles(titles)
    if is_local and zone == UTC:
        raise zones.UnclearZone(Phrase("tables.utc_and_local"))
    return zone
