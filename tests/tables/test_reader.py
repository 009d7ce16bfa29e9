import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, archives, read_table
from ccgd.tables.source import CHUNK_ROWS

COLUMNS = [
    Column("time", Kind.TIME, ("fecha", "hora")),
    Column("p", Kind.NUMBER, ("potencia activa",), unit="MW", may_be_empty=True),
    Column("plant", aliases=("instalación",), required=False),
]
CLEAN = "time,p,plant\n2026-03-14 10:00,1234.5,Peñón\n2026-03-14 10:05,-0.25,Peñón\n"
EXPECTED = {
    "time": [datetime(2026, 3, 14, 9, minute, tzinfo=UTC) for minute in (0, 5)],
    "p": [1234.5, -0.25],
    "plant": ["Peñón", "Peñón"],
}
SPANISH = (
    "FECHA;Potencia activa;Instalacion\n14/3/26 10:00;1.234,5;Peñón\n14/3/26 10:05;-0,25;Peñón"
)

FORMS = {
    "clean": CLEAN,
    "spanish": SPANISH,
    "windows-1252": SPANISH.encode("cp1252"),
    **{name: SPANISH.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "tabs": SPANISH.replace(";", "\t"),
    "declared separator": "sep=:\n" + 'time:p:plant\n"2026-03-14 10:00":1234.5:Peñón\n'
    '"2026-03-14 10:05":-0.25:Peñón',
    "title and empty rows": "Informe, marzo\n;;\n\n" + SPANISH.replace("\n", "\n;;\n\n"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "spaces": CLEAN.replace(",", " , "),
    "trailing separators": CLEAN.replace("ón\n", "ón,\n"),
    "quoted decimal commas": CLEAN.replace("1234.5", '"1234,5"').replace("-0.25", '"-0,25"'),
    "joined files": CLEAN.replace("ón\n", "ón\ntime,p,plant\n"),
    "decomposed accents": CLEAN.replace("ñ", "n\u0303"),
    **{
        header: CLEAN.replace(",p,", header).replace("1234.5", "1234500").replace("-0.25", "-250")
        for header in (",P (kW),", ",p [KW],", ",p_kw,", ",Potencia activa kW,")
    },
    "row of units": CLEAN.replace("plant\n", "plant\n,kW,\n")
    .replace("4.5", "4500")
    .replace("-0.25", "-250"),
    "date and time apart": SPANISH.replace("FECHA", "Fecha;Hora").replace("26 10", "26;10"),
    "utc in the header": CLEAN.replace("time", "Time (UTC)").replace(" 10:", " 09:"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(read, form):
    assert read(FORMS[form], COLUMNS) == EXPECTED


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("", "table.csv: the file is empty"),
        (b"%PDF-1.7 x", "not a table"),
        (b"PK\x03\x04 cut short", "cannot be opened as a workbook"),
        ("a,b\n1,2", "found no header row with the columns time, p"),
        ("time,pot\n", "row 1: no column 'p' or 'potencia activa'. The header has 'time', 'pot'"),
        ("time,p,P\n", "both 'p' and 'P' could be the column 'p'"),
        ("time,P (%)\n", "column 'P (%)': '%' is not a unit that converts to MW"),
        ("Title\n\ntime,p\n2026-03-14 10:00,x", "row 4, column 'p': 'x' is not a number"),
        ("time,p\n2026-03-14 10:00,1,5", "row 2: 3 cells under a header of 2"),
        ("fecha;hora;p\n14/03/2026;;1", "row 2, column 'fecha + hora'"),
        ('time,p\n2026-03-14 10:00,"1\n' + "x" * 200_000, "quotation mark that is never closed"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_named_with_its_place(read, content, told):
    with pytest.raises(InputError) as caught:
        read(content, COLUMNS)
    assert told in str(caught.value)


def test_a_missing_file_and_a_folder_are_refused(read, tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read(tmp_path / "absent.csv", COLUMNS)
    with pytest.raises(InputError, match="not a regular file"):
        read(tmp_path, COLUMNS)


def test_a_file_over_the_limit_is_refused_unread(read, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(archives.MAX_TEXT_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 1,000 MB"):
        read(tmp_path / "huge.csv", COLUMNS)


def test_rows_keep_their_numbers_across_chunks_and_quoted_line_breaks(read):
    rows = ["2026-03-14 10:00,1,a"] * (2 * CHUNK_ROWS + 10)
    rows[CHUNK_ROWS - 2] = '2026-03-14 10:00,1,"two\nlines"'
    text = "\n".join(["time,p,plant", *rows])
    shares = []
    plants = read(text + "é", COLUMNS, progress=shares.append)["plant"]
    assert (len(plants), plants[CHUNK_ROWS - 2], plants[-1]) == (len(rows), "two\nlines", "aé")
    assert shares == sorted(shares) and shares[0] < shares[-1] == 1
    with pytest.raises(InputError, match=f"row {len(rows) + 2}, column 'p'"):
        read(text + "\n2026-03-14 10:00,x,a", COLUMNS)


def test_min_is_minutes_only_for_a_duration(read):
    columns = [COLUMNS[1], Column("notice", Kind.NUMBER, unit="s")]
    assert read("p_min,p,notice_min\n1,2,3", columns) == {"p": [2], "notice": [180]}


def test_yes_and_no(read):
    text = "firm\nSí\nno\nTRUE\nfalso\n1\n0\n"
    assert read(text, [Column("firm", Kind.YES_NO)]) == {"firm": [True, False] * 3}


def test_rows_are_exact_and_know_their_place(tmp_path):
    path = tmp_path / "bids.csv"
    path.write_text("Ofertas\nMW (kW);nota;other\n100,10;;x\n;late;x")
    columns = [Column("mw", Kind.DECIMAL, unit="MW", may_be_empty=True)]
    table = read_table(path, [*columns, Column("nota", required=False)])
    assert [row["mw"] for row in table.rows] == [Decimal("0.1001"), None]
    assert table.ignored == ("other",)
    assert str(table.rows[0].error("mw", "low")) == f"{path}, row 3, column 'MW (kW)': low"
    with pytest.raises(InputError, match="row 3, column 'nota': a value is needed"):
        read_table(path, [*columns, Column("nota")])


def test_only_the_array_reader_loads_numpy():
    code = "import sys, ccgd.tables.writer, ccgd.tables.terminal; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
