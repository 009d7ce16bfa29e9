"""Cells as rows of bytes, so that numpy reads a column with no Python object for each cell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ccgd.tables.columns import Cell
from ccgd.tables.numbers import LARGEST
from ccgd.tables.source import PlainRows

Packed = NDArray[np.bytes_]
"""Short ASCII cells, padded with zero bytes to one width."""
Cells = Sequence[Cell] | Packed

_LONGEST_CELL = 40
_EXACT_DIGITS = 15
"""So many digits make an exact float, and one division then gives the float nearest the text."""
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_LONGEST_CELL + 1)])


class Decimals(NamedTuple):
    values: NDArray[np.float64]
    mark: str
    doubtful: NDArray[np.bool]
    """Where the mark could also group thousands."""
    certain: bool
    """Whether any cell shows that the mark is the decimal one."""


def signs_of(cells: Packed) -> NDArray[np.uint8]:
    return cells.view(np.uint8).reshape(len(cells), -1)


def packed(cells: Cells) -> Packed | None:
    if isinstance(cells, np.ndarray):
        return cells
    try:
        text = "".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return None
    fits = _is_packable(text) and max(map(len, cells)) <= _LONGEST_CELL  # type: ignore[arg-type]
    return np.array(cells, "S") if fits else None


def unpacked(cells: Cells) -> Sequence[Cell]:
    return list(map(bytes.decode, cells.tolist())) if isinstance(cells, np.ndarray) else cells


def _is_packable(text: str) -> bool:
    return text.isascii() and "\0" not in text


def packed_columns(rows: PlainRows) -> list[Packed] | None:
    if not (_is_packable(rows.text) and rows.delimiter.isascii()):
        return None
    signs = np.frombuffer(f"{rows.text}\n".encode() + bytes(_LONGEST_CELL), np.uint8)
    ends = np.flatnonzero((signs == ord(rows.delimiter)) | (signs == ord("\n")))
    lengths = np.diff(ends, prepend=-1) - 1
    if lengths.max() > _LONGEST_CELL:
        return None
    starts, columns = ends - lengths, []
    for index in range(rows.width):
        length = lengths[index :: rows.width].astype(np.uint8)
        width = max(1, int(length.max()))
        column = sliding_window_view(signs, width)[starts[index :: rows.width]]
        for position in range(int(length.min()), width):
            column[:, position] *= length > position
        columns.append(column.view(f"S{width}").ravel())
    return columns


def plain_decimals(cells: Packed) -> Decimals | None:
    """For nothing but digits, a leading sign, one kind of mark and empty cells, which are NaN."""
    signs = np.ascontiguousarray(signs_of(cells).T)
    mark = "," if (signs == ord(",")).any() else "."
    digits = signs - ord("0")
    is_digit, is_mark, empty = digits < 10, signs == ord(mark), signs[0] == 0
    negative = signs[0] == ord("-")
    expected = is_digit | is_mark | (signs == 0)
    expected[0] |= negative | (signs[0] == ord("+"))
    count = is_digit.sum(axis=0, dtype=np.uint8)
    marks = is_mark.sum(axis=0, dtype=np.uint8)
    if not expected.all() or marks.max() > 1 or ((count == 0) & ~empty).any():
        return None
    whole = np.zeros(len(cells))
    decimals, marked = np.zeros(len(cells), np.uint8), np.zeros(len(cells), bool)
    for position, here in enumerate(is_digit):
        whole *= here * np.uint8(9) + np.uint8(1)
        whole += digits[position] * here
        marked |= is_mark[position]
        decimals += marked & here
    values = np.where(negative, -whole, whole) / _POWERS_OF_TEN[decimals]
    values[empty] = np.nan
    if (long := count > _EXACT_DIGITS).any():
        values[long] = [float(cell.replace(b",", b".")) for cell in cells[long].tolist()]
    if (np.abs(values) > LARGEST).any():
        return None
    # No group of thousands has more than three digits or a zero before it.
    doubtful = (decimals == 3) & (count > 3) & (count <= 6)
    doubtful &= whole * 10 >= _POWERS_OF_TEN[count]
    return Decimals(values, mark, doubtful, bool(((decimals > 0) & ~doubtful).any()))
