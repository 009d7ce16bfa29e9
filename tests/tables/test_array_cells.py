"""The columns of bytes must give what Python gives for each cell."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccgd.tables import numbers
from ccgd.tables.array_cells import packed, packed_columns, plain_decimals, unpacked
from ccgd.tables.source import PlainRows

NUMBER = st.from_regex(r"[+-]?[0-9]{1,6}(\.[0-9]{0,18})?", fullmatch=True)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(NUMBER | st.sampled_from(["", ".125", "0.125", "01.125", "1.125"]), min_size=1))
def test_plain_numbers_are_exact_to_the_last_bit(cells):
    for mark in ".,":
        read = plain_decimals(packed([cell.replace(".", mark) for cell in cells]))
        np.testing.assert_array_equal(read.values, [float(cell or "nan") for cell in cells])
        doubtful = [bool(cell) and numbers._parse_text(cell).doubtful for cell in cells]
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
