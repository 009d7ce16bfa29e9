import numpy as np
import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.compliance.signals import known
from tests.support.checks import at, write_rows

WANTED = Wanted(("p",), ("q", "srad"), "A", {"MW": 50})


def values(record, *times, name="p"):
    return list(map(known, record[name].at(np.array([at(time) for time in times]))))


@pytest.fixture
def read(tmp_path):
    def read(header, *rows, **options):
        path = tmp_path / "samples.csv"
        path.write_text("\n".join([f"time,{header}", *(f"2026-02-10 {row}" for row in rows)]))
        return read_samples(path, WANTED, **options)

    return read


@pytest.mark.parametrize("step_s", [4, 60, 300])
def test_a_value_holds_for_one_cycle_into_a_gap(tmp_path, step_s):
    rows = [None if 1200 <= second < 1500 else second for second in range(0, 3600, step_s)]
    record = read_samples(
        write_rows(tmp_path, "q,p", [r if r is None else f"{r},1" for r in rows], step_s=step_s),
        WANTED,
    )
    shown = values(record, "10:19:59", "10:20", "10:25", "11:00", name="q")
    assert shown == [1200 - step_s, None, 1500, None]


def test_irregular_rows_hold_until_the_next_unless_it_is_long_in_coming(read):
    rows = ["09:59:50,1", "10:00:20,2", "10:04:40,3", "10:04:50,4", "10:11:00,5", "10:31:00,6"]
    times = ("10:00", "10:05", "10:10", "10:15", "10:20", "10:35")
    assert values(read("p", *rows), *times) == [1, 4, 4, 5, None, 6]


def test_a_record_of_changes_holds_through_empty_cells_for_as_long_as_the_user_says(read):
    record = read("p,q", "10:00,1,7", "10:10,,8", "10:50,2,", hold_s=1800)
    assert values(record, "10:29", "10:30", "10:55") == [1, None, 2]


def test_a_row_that_closes_an_export_begins_no_hour(tmp_path):
    record = read_samples(write_rows(tmp_path, "p", [1] * 13), WANTED)
    assert (list(record.hours_us()), record.notes[0].code) == ([at("10:00")], "closing_row")


def test_rows_are_sorted_and_a_repeat_counts_once(read):
    assert read("p", "10:05,2", "10:00,1", "10:05,2")["p"].value.tolist() == [1, 2]


def test_a_file_of_several_plants_gives_the_one_asked_for(read):
    assert read("Planta,p", "10:00,B,2", "10:00,A,1")["p"].value.tolist() == [1]


@pytest.mark.parametrize(
    ("column", "good", "bad", "q_too"),
    [
        ("Calidad", "Buena", "No válida", True),
        ("quality", "192", "0", True),
        ("quality", "good", "", True),
        ("p_quality", "", "IV NT", False),
        ("Válido P", "sí", "no", False),
        ("invalid", "0", "128", True),
    ],
)
def test_quality_columns(read, column, good, bad, q_too):
    record = read(f"p,q,{column}", f"10:00,1,1,{good}", f"10:05,-9999,2,{bad}")
    assert values(record, "10:00", "10:05") == [1, None]
    assert values(record, "10:05", name="q") == [None if q_too else 2]


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        (["p"], "no samples under the header"),
        (["p", "10:00,1", "10:00,2"], "row 3, column 'p': row 2 has the same time"),
        (["p", "10:00,30000"], "row 2, column 'p': 30000 MW cannot be"),
        (["p,srad", "10:00,1,2"], "2 is none of 0, 1"),
        (["p,quality", "10:00,1,0"], "cannot tell whether '0' is good or bad"),
        (["p,plant", "10:00,1,B", "10:00,1,C"], "no row is for 'A'"),
    ],
)
def test_what_cannot_be_used(read, lines, told):
    with pytest.raises(InputError, match=told):
        read(*lines)
