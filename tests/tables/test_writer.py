from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
import pytest

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, read_table
from ccgd.tables.terminal import format_table
from ccgd.tables.writer import Sheet, write_csv, write_workbook

COLUMNS = [
    Column("name"),
    Column("eur", Kind.DECIMAL),
    Column("time", Kind.TIME),
    Column("firm", Kind.YES_NO, required=False),
]
HEADERS = [column.name for column in COLUMNS]
ROWS = [
    ["=1+1", Decimal("1.234"), datetime(2026, 7, 1, 10, 0, 0, 250_000, UTC), True],
    ['<b>;"ñ"', Decimal("-1234.50"), datetime(2026, 10, 25, 1, 30, tzinfo=UTC), False],
    ["<r>007</r>", Decimal(0), datetime(2026, 10, 25, 0, 30, tzinfo=UTC), None],
]


def test_both_formats_read_back(tmp_path):
    write_csv(tmp_path / "a.csv", HEADERS, ROWS)
    write_workbook(tmp_path / "a.xlsx", [Sheet("a/b: [c]", HEADERS, ROWS)])
    for name in ("a.csv", "a.xlsx"):
        rows = read_table(tmp_path / name, COLUMNS).rows
        assert [list(row.values.values()) for row in rows] == ROWS


def test_text_that_excel_escapes_reads_back(tmp_path):
    names = ["two\rlines", "_x000D_"]
    write_workbook(tmp_path / "a.xlsx", [Sheet("a", ["name"], [[name] for name in names])])
    assert [row["name"] for row in read_table(tmp_path / "a.xlsx", COLUMNS[:1]).rows] == names


def test_csv_is_for_spanish_excel_and_runs_no_formula(tmp_path):
    write_csv(tmp_path / "a.csv", ["@a", "b"], [["=1+1", -1.5]])
    assert (tmp_path / "a.csv").read_bytes() == "\ufeff'@a;b\r\n'=1+1;-1,5\r\n".encode()


def test_a_workbook_has_text_numbers_and_dates(tmp_path):
    write_workbook(tmp_path / "a.xlsx", [Sheet("A", HEADERS, ROWS), Sheet("a", [], [])])
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["A"]
    assert [cell.data_type for cell in sheet[2]] == ["s", "n", "d", "b"]
    assert (sheet["C2"].value.hour, sheet["B3"].number_format) == (12, "#,##0.00")
    assert sheet["C2"].number_format.endswith(' "CEST"')
    assert sheet.freeze_panes == "A2"


@pytest.mark.parametrize(
    "write", [write_csv, lambda p, *table: write_workbook(p, [Sheet("", *table)])]
)
def test_a_failed_write_leaves_the_old_file(tmp_path, write):
    def rows():
        yield ["a"]
        raise OSError(28, "No space left on device")

    (tmp_path / "old").write_text("kept")
    with pytest.raises(InputError, match="old: cannot be written: No space left"):
        write(tmp_path / "old", ["a"], rows())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old", "kept")]


def test_the_terminal_shows_markup_as_text_and_obeys_no_escape():
    assert format_table(["Name", "P\n(MW)"], [["[red]x\x1b[2J", 1.5], ["b", None]]).split("\n") == [
        "Name           P",
        "            (MW)",
        "----------  ----",
        "[red]x [2J   1.5",
        "b              -",
    ]
