"""The columns of bytes must give what Python gives for each cell."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, numbers
from ccgd.tables.array_cells import packed, packed_columns, plain_decimals, unpacked
from ccgd.tables.source import CHUNK_ROWS, PlainRows
from tests.support.tables import read_arrays

NUMBER = st.from_regex(r"[+-]?[0-9]{1,6}(\.[0-9]{0,18})?", fullmatch=True)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(NUMBER | st.sampled_from(["", ".125", "0.125", "01.125", "1.125"]), min_size=1))
def test_plain_numbers_are_exact_to_the_last_bit(cells):
    for mark in ".,":
        read = plain_decimals(packed([cell.replace(".", mark) for cell in cells]))
        np.testing.assert_array_equal(read.values, [float(cell or "nan") for cell in cells])
        doubtful = [bool(cell) and numbers.parse_text(cell).doubtful for cell in cells]
        assert read.doubtful.tolist() == doubtful


@pytest.mark.parametrize("cell", ["-", ".", "1-", "--1", "1.2.3", "1,5", "1e3", " 1", "9" * 17])
def test_any_other_cell_is_left_to_the_full_reader(cell):
    assert plain_decimals(packed(["1.5", cell])) is None


def test_columns_hold_the_cells_of_lines_of_any_length():
    rows = PlainRows("a;;1.5\nlonger;;\n;;-20", ";", 3, 3)
    assert list(map(unpacked, packed_columns(rows))) == rows.split.columns()


@pytest.mark.parametrize("cell", ["ñ", "1\0", "x" * 300])
def test_text_that_bytes_would_spoil_is_not_packed(cell):
    assert packed([cell]) is packed_columns(PlainRows(f"1;{cell}", ";", 2, 1)) is None


def read_after_a_chunk(tmp_path, line, ending="\n"):
    """Only the chunks after the header's are packed straight from the text."""
    lines = ["time;p;plant", *["2026-03-14 10:00;1,5;a"] * CHUNK_ROWS, line, "2026-03-14 12:00;3;b"]
    path = tmp_path / "long.csv"
    path.write_bytes(ending.join(lines).encode())
    return read_arrays(path, [Column("time", Kind.TIME), Column("p", Kind.NUMBER), Column("plant")])


@pytest.mark.parametrize(
    ("line", "ending", "values"),
    [
        ("2026-03-14 11:00;2,250;a", "\r\n", [1.5, 2.25, 3]),
        (" 2026-03-14 11:00;2.250;a", "\n", [1.5, 2250, 3]),
        ("2026-03-14 11:00 ;1e1 ;a", "\r", [1.5, 10, 3]),
        ('"2026-03-14 11:00";"2,5";"a"', "\n", [1.5, 2.5, 3]),
        (";;", "\n", [1.5, 1.5, 3]),
        ("time;p;plant", "\n", [1.5, 1.5, 3]),
    ],
)
def test_an_odd_row_deep_in_a_file(tmp_path, line, ending, values):
    arrays = read_after_a_chunk(tmp_path, line, ending)
    assert (arrays.numbers["p"][-3:].tolist(), arrays.texts["plant"][-2:]) == (values, ["a", "b"])


@pytest.mark.parametrize(("cells", "plant"), [('1;"a""b"', 'a"b'), ('1;5" pipe', '5" pipe')])
def test_quotation_marks_that_are_part_of_a_cell_stay(tmp_path, cells, plant):
    assert read_after_a_chunk(tmp_path, f"2026-03-14 11:00;{cells}").texts["plant"][-2] == plant


@pytest.mark.parametrize("line", ["2026-03-14 11:00;x;a", "2026-03-14 11:61;1;a"])
def test_a_fault_deep_in_a_file_is_told_at_its_row(tmp_path, line):
    with pytest.raises(InputError, match=f"row {CHUNK_ROWS + 2}, column"):
        read_after_a_chunk(tmp_path, line)
