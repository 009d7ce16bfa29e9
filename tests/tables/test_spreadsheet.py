import zipfile
from datetime import UTC, date, datetime, time
from pathlib import Path

import openpyxl
import pytest

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, spreadsheet
from ccgd.tables.source import open_sheets

COLUMNS = [Column("time", Kind.TIME), Column("p", Kind.NUMBER, unit="MW"), Column("plant")]
ROWS = [["Fecha", "Hora", "P (kW)", "plant"], [date(2026, 3, 14), time(10, 5, 4), 1.234, 12]]
EXPECTED = {"time": [datetime(2026, 3, 14, 9, 5, 4, tzinfo=UTC)], "p": [0.001234], "plant": ["12"]}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def open_document(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_row(text, down=1, across=1):
    kind, body = ('office:value-type="string"', f"<text:p>{text}</text:p>") if text else ("", "")
    return (
        f'<table:table-row table:number-rows-repeated="{down}"><table:table-cell {kind} '
        f'table:number-columns-repeated="{across}">{body}</table:table-cell></table:table-row>'
    )


def test_the_sheet_that_has_the_columns_is_read_whatever_the_file_is_called(read, tmp_path):
    path = workbook(tmp_path / "export.csv", Notes=[["hello"]], Empty=[], Data=[[], ["T"], *ROWS])
    assert [sheet.name for sheet in open_sheets(path)] == ["Notes", "Empty", "Data"]
    assert read(path, COLUMNS) == EXPECTED


def test_sheets_alike_must_be_told_apart(read, tmp_path):
    path = workbook(tmp_path / "a.xlsx", Enero=ROWS, Febrero=[[], *ROWS, [*ROWS[1][:2], "x", "a"]])
    with pytest.raises(InputError, match="'Enero' and 'Febrero' have the same columns"):
        read(path, COLUMNS)
    assert read(path, COLUMNS, sheet=("january", "enero")) == EXPECTED
    with pytest.raises(InputError, match=r"sheet 'Febrero', row 4, column 'P \(kW\)'"):
        read(path, COLUMNS, sheet="febrero")
    with pytest.raises(InputError, match="no sheet is named 'Marzo'; there are 'Enero'"):
        read(path, COLUMNS, sheet="Marzo")


def test_an_open_document_with_its_usual_empty_margin(read, tmp_path):
    rows = ods_row("plant") + ods_row("PV", down=2) + ods_row("", 10**6, 1024)
    assert read(open_document(tmp_path / "a.ods", rows), COLUMNS[2:]) == {"plant": ["PV", "PV"]}


def test_a_small_file_that_spans_a_vast_sheet_is_refused(read, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "plant", "stray"
    book.save(tmp_path / "corner.xlsx")
    open_document(tmp_path / "repeat.ods", ods_row("plant") + ods_row("x", 10**6, 1024))
    for name in ("corner.xlsx", "repeat.ods"):
        with pytest.raises(InputError, match="over the limit of 30,000,000 cells"):
            read(tmp_path / name, COLUMNS[2:])


def test_an_archive_that_unpacks_too_large_is_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheet, "MAX_UNPACKED_BYTES", 10**6)
    path = workbook(tmp_path / "bomb.xlsx", Data=ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 * 10**6))
    with pytest.raises(InputError, match="1 MB once unpacked"):
        read(path, COLUMNS)


def test_an_excel_97_workbook_shows_its_percentages_errors_and_merged_cells():
    (sheet,) = open_sheets(Path(__file__).parents[1] / "data" / "excel-97.xls")  # from xlwt
    assert list(sheet.top())[1:] == [
        ["2026-03-14T10:05:04", "5%", "#DIV/0!", "La Cañada"],
        ["", "", 1.5, "La Cañada"],
    ]
