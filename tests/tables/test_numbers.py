import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, Options

COLUMNS = [Column("a", Kind.NUMBER, unit="MW", may_be_empty=True), Column("b", Kind.NUMBER)]


def table(cells, b="1"):
    return "a;b\n" + "".join(f"{cell};{b}\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "2.5"], [1.234, 2.5]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1.234", "1000.125"], [1.234, 1000.125]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "7"], [1.234, 7]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["012.345"], [12.345]),
        (["1 234,5", "1\u00a0234,5", "1,234.5", "1'234.5"], [1234.5] * 4),
        (["−2", "(2)", "2-", "-2 MW", "-2E0", "-2,"], [-2] * 6),
        (["", "NaN", "-", "#N/A", "#¡DIV/0!"], [None] * 5),
    ],
)
def test_marks_are_settled_by_the_column(read, cells, values):
    assert read(table(cells), COLUMNS)["a"] == values


def test_a_doubtful_number_is_settled_by_the_file_or_the_user_or_refused(read):
    assert read(table(["1.234"], b="0,5"), COLUMNS)["a"] == [1234]
    assert read("a,b\n1.234,1", COLUMNS)["a"] == [1.234]
    assert read(table(["1.234"]), COLUMNS, options=Options(decimal="."))["a"] == [1.234]
    assert read(table(["1.234"]), COLUMNS, options=Options(decimal=","))["a"] == [1234]
    for cells in (["7", "1.234"], ["1.5", "1.234", "1,5"]):
        with pytest.raises(InputError, match=r"row 3, column 'a': .* decimals or thousands"):
            read(table(cells), COLUMNS)


@pytest.mark.parametrize(
    "cell", ["inf", "1e999", "1_000", "1.2.3", "12,34,5", "1-2", "5 kW", "9" * 20]
)
def test_what_is_not_a_number_is_refused(read, cell):
    with pytest.raises(InputError, match=r"row 3, column 'a': .* is not a number"):
        read(table(["1", cell]), COLUMNS)


@settings(suppress_health_check=list(HealthCheck))
@given(st.lists(st.decimals(-(10**7), 10**7, places=3), min_size=1), st.booleans())
def test_spanish_numbers_read_back(read, numbers, grouped):
    cells = [f"{n:{',' * grouped}f}".translate(str.maketrans(",.", ".,")) for n in numbers]
    assert read(table(cells), COLUMNS)["a"] == list(map(float, numbers))
