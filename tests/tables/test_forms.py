import bz2
import gzip
import io
import json
import zipfile

import openpyxl
import pytest

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, Options, archives, header, read_table

COLUMNS = [
    Column("plant", aliases=("planta",)),
    Column("p", Kind.NUMBER, unit="MW"),
    Column("limit", Kind.NUMBER, ("p límite",), required=False, unit="MW"),
]
CLEAN = "plant;p;limit\nPeña;1;7\nPeña;2;7\n"
EXPECTED = {"plant": ["Peña"] * 2, "p": [1, 2], "limit": [7, 7]}


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(rows, merged=(), **formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, pattern in formats.items():
        book.active[cell].number_format = pattern
    book.save(data := io.BytesIO())
    return data.getvalue()


def xml_row(*cells):
    return "<Row>" + "".join(
        f'<Cell {a}><Data ss:Type="{t}">{v}</Data></Cell>' for a, t, v in cells
    )


FORMS = {
    "zip": zipped(**{"LEEME.txt": "hola", "a.csv": CLEAN, "__MACOSX/._a.csv": "\0"}),
    "zipped workbook": zipped(a=workbook([line.split(";") for line in CLEAN.split()])),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "ms-dos": CLEAN.encode("cp850") + b"\x1a",
    "macintosh": CLEAN.encode("mac_roman"),
    "quoted lines": "".join(f'"{line}"\n' for line in CLEAN.split()),
    "lines in column A": workbook([[line] for line in CLEAN.split()]),
    "json": json.dumps([{"plant": "Peña", "p": p, "limit": 7} for p in (1, 2)]),
    "web page": "<html><style>td {}</style><h1>Informe</h1><table><tr><th>plant<th>p<th>limit"
    "<tr><td rowspan=2><b>Pe&ntilde;a</b><td>1<td rowspan='2'>7&nbsp;<tr><td>2</table>",
    "excel 2003 xml": '<?xml version="1.0"?><Workbook><Table>'
    + xml_row(*(("", "String", name) for name in ("plant", "p", "limit")))
    + xml_row(('ss:MergeDown="1"', "String", "Peña"), ("", "Number", 1), ("", "Number", 7))
    + xml_row(('ss:Index="2"', "Number", 2), ("", "Number", 7)),
    "merged cells": workbook(
        [["Informe"], ["plant", "p", "limit"], ["Norte"], ["Peña", 1, 7], [None, 2]],
        ["A1:C1", "A3:C3", "A4:A5", "C4:C5"],
    ),
    "header of two rows": workbook(
        [["plant", "P (kW)"], [None, "P", "Límite"], ["Peña", 1000, 7000], ["Peña", 2000, 7000]],
        ["A1:A2", "B1:C1"],
    ),
    "merged units": workbook(
        [["plant", "p", "limit"], [None, "kW"], ["Peña", 1000, 7000], ["Peña", 2000, 7000]],
        ["A1:A2", "B2:C2"],
    ),
    "types and units": "plant;p;limit;sun\nString;Float32;Double;Int16\n;kW;[MW];W/m2\n"
    "Peña;1000;7;1\nPeña;2000;7;1",
    "units above": ";kW;MW\nplant;p;limit\nPeña;1000;7\nPeña;2000;7",
    "units in words": "plant;P en kW;limitMW\nPeña;1000;7\nPeña;2000;7",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_like_the_clean_file(read, form):
    assert read(FORMS[form], COLUMNS) == EXPECTED


@pytest.mark.parametrize(
    "name", ["Alcalá la Real", "José", "ÚBEDA–Sur", "Peñón 1º", "A\xa0B", "Ávila"]
)
def test_windows_accents_are_not_taken_for_another_code_page(read, name):
    assert read(f"plant;p\n{name};1\n".encode("cp1252"), COLUMNS)["plant"] == [name]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (zipped(a=CLEAN, b=CLEAN), "both a and b have the columns"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cannot be unpacked"),
        ("<html><p>Session expired", "no table in it"),
        ("plant;p;limit\n;kWp;kW\nA;1;1", "'kWp' is not a unit"),
        (workbook([["plant", "p"], ["A", 0.8]], B2="0%"), "'80%' is a percentage"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read(read, content, told):
    with pytest.raises(InputError, match=told):
        read(content, COLUMNS)


def test_a_percentage_is_read_as_it_is_shown(read):
    content = workbook([["share"], [0.005], [0.5], [3]], A2="0.0%", A4='0"%"')
    assert read(content, [Column("share", Kind.NUMBER, unit="%")]) == {"share": [0.5, 0.5, 3]}


@pytest.mark.parametrize("lost", ["#N/A", "#DIV/0!", "=B2*2"])
def test_an_error_or_a_formula_with_no_result_is_not_an_empty_cell(tmp_path, lost):
    (tmp_path / "a").write_bytes(workbook([["plant", "p", "limit"], ["A", 1, lost]]))
    with pytest.raises(InputError, match=r"row 2, column 'limit': .* not known"):
        read_table(tmp_path / "a", COLUMNS)


def test_the_user_names_a_column_and_its_unit(read):
    text = "plant;p;AI-7;AI-8 [kW]\nA;9;1000;7000"
    options = Options(columns=(("p", "ai-7 (kW)"), ("limit", "AI-8")))
    assert read(text, COLUMNS, options=options) == {"plant": ["A"], "p": [1], "limit": [7]}


def test_limits_hold_for_what_is_packed(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MAX_TEXT_BYTES", 10_000)
    monkeypatch.setattr(header, "MAX_ROWS", 100)
    for pack in (lambda text: zipped(a=text), lambda text: gzip.compress(text.encode())):
        for rows, told in ((5000, "MB; split the file"), (101, "100 rows")):
            (tmp_path / "a").write_bytes(pack("plant;p\n" + "A;1\n" * rows))
            with pytest.raises(InputError, match=told):
                read_table(tmp_path / "a", COLUMNS)


def test_a_zone_in_a_footer_or_on_another_sheet(read):
    columns, rows = (
        [Column("time", Kind.TIME), COLUMNS[1]],
        [["time", "p"], ["2026-07-14 12:00", 1]],
    )
    book = openpyxl.load_workbook(io.BytesIO(workbook(rows)))
    book.create_sheet("Info").append(["Time zone", "UTC"])
    book.save(described := io.BytesIO())
    page = "<table><tr><td>time<td>p<tr><td>2026-07-14 12:00<td>1</table><p>Horas en UTC"
    for content in (workbook([*rows, ["Horas en UTC"]], ["A3:C3"]), described.getvalue(), page):
        assert read(content, columns)["time"][0].hour == 12
