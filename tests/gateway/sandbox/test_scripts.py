from datetime import datetime

import openpyxl
import pytest

from ccgd.errors import InputError
from ccgd.gateway.sandbox.routine import routine
from ccgd.gateway.sandbox.scripts import read_script
from ccgd.gateway.services.routes import Routes
from ccgd.simulators.operator.playing import TimedOrder
from tests.support.simulated import example_document, with_pps, write_site

HEADER = "time,target,signal,value,centre\n"
CUES = [
    TimedOrder(0, None, "role_claim", 1, "CECORE"),
    TimedOrder(0, "PV-ALMANSA", "p_limit", 12.5),
    TimedOrder(90, "UP-ACERO", "srad", 1),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return write_site(tmp_path_factory.mktemp("site"))


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "90,UP-ACERO,srad,1,\n0,,role_claim,1,CECORE\n0,PV-ALMANSA,p_limit,12.5,\n",
        "Tiempo (min);Planta;Señal;Valor;Centro\n"
        "0;;Role claim;sí;CECORE\n0;PV-ALMANSA;P_LIMIT;12,5;\n1,5;UP-ACERO;SRAD;on;\n",
        HEADER + "46095.5,,role_claim,1,cecore\n46095.5,pv-almansa,p_limit,12.5,\n"
        "46095.5010416667,UP-ACERO,srad,1,\n",
        # Across the hour that March skips.
        HEADER
        + "29/03/2026 01:59,,role_claim,1,CECORE\n29/03/2026 01:59,PV-ALMANSA,p_limit,12.5,\n"
        "29/03/2026 03:00:30,UP-ACERO,srad,1,\n",
    ],
)
def test_scripts_read_alike_however_they_are_written(tmp_path, site, text):
    (tmp_path / "s.csv").write_text(text, encoding="cp1252")
    assert read_script(tmp_path / "s.csv", site) == CUES


def test_a_workbook_with_dates(tmp_path, site):
    book = openpyxl.Workbook()
    book.active.append(HEADER.strip().split(","))
    for after_s, *cells in CUES:
        book.active.append([datetime(2026, 6, 1, 10, *divmod(after_s, 60)), *cells])  # noqa: DTZ001
    book.save(tmp_path / "s.xlsx")
    assert read_script(tmp_path / "s.xlsx", site) == CUES


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("", "no orders"),
        ("0,PV-ALMANZA,p_limit,1,", "row 2.*did you mean .PV-ALMANSA"),
        ("0,PV-ALMANSA,srap_fats,1,", "did you mean .srap_fast"),
        ("0,PV-ALMANSA,p,1,", "unknown order"),
        ("0,FURNACE-1,srad,1,", "takes no orders itself"),
        ("0,PV-ALMANSA,srap_fast,2,", "0 or 1"),
        ("0,PV-ALMANSA,p_limit,1,CECOL", "did you mean .CECOEL"),
        ("0,,p_limit,1,", "is needed"),
        ("0,,role_claim,1,", "needs a centre"),
        ("-1,PV-ALMANSA,p_limit,1,", "negative"),
        ("soon,PV-ALMANSA,p_limit,1,", "row 2.*neither seconds"),
    ],
)
def test_mistakes_are_named(tmp_path, site, row, cause):
    (tmp_path / "s.csv").write_text(HEADER + row)
    with pytest.raises(InputError, match=cause):
        read_script(tmp_path / "s.csv", site)


@pytest.mark.parametrize("turn", range(3))
def test_the_routine_is_possible_and_withdraws_what_it_orders(tmp_path, turn):
    site = write_site(tmp_path, with_pps(example_document()))
    orders = {(c.target, c.signal): c.value for c in routine(site, turn) if c.target}
    assert {signal for _, signal in orders} >= {"srap_fast", "srad", "p_limit", "voltage_mode"}
    for (target, signal), last in orders.items():
        assert Routes(site).obstacle(target, signal) is None
        if signal == "p_limit":
            assert last == site.plants_by_name[target].max_power_mw
        else:
            assert last == 0 or signal == "u_setpoint"
