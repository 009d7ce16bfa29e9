import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.commitments import allocation, read_commitments
from tests.support.checks import at, committed

HEADER = "Servicio;Unidad;Inicio;Fin;Sentido;Cantidad;Precio\n"
SPAN = "10/02/2026 10:00;10/02/2026 12:00"


def read(tmp_path, *rows):
    (tmp_path / "c.csv").write_text(HEADER + "\n".join(rows))
    return read_commitments(tmp_path / "c.csv", "reactive", ["A"])


def test_a_check_takes_its_own_service_and_unit(tmp_path):
    rows = f"Reactiva;A;{SPAN};Absorción;2,5;1,4", f"reactive;B;{SPAN};x;1;", f"srad;A;{SPAN};;1;"
    assert read(tmp_path, *rows) == [committed("10:00", 2, 2.5, "absorption", 1.4)]


@pytest.mark.parametrize(
    ("row", "told"),
    [
        (f"reactive;B;{SPAN};generation;1;", "no `reactive` row for 'A'; it has such rows for 'B'"),
        (f"reactiv;A;{SPAN};generation;1;", "row 2, column 'Servicio': expected srad or"),
        (f"reactive;A;{SPAN};;1;", "expected generation or absorption"),
        (f"reactive;A;{SPAN};generation;-1;", "must not be negative"),
        ("reactive;A;10/02/2026;10/02/2026;generation;1;", "must come after the start"),
    ],
)
def test_rows_that_cannot_be_used(tmp_path, row, told):
    with pytest.raises(InputError, match=told):
        read(tmp_path, row)


def test_part_of_an_hour_earns_its_part_and_no_price_earns_an_unknown_amount():
    late = committed("10:45", 1.25, 8, price=3, fixed_eur=10)
    assert allocation([late], at("10:00")) == (2, 6 + 2)
    assert allocation([late, committed("10:00", 1, 1)], at("10:00")) == (3, None)
