"""From a bid to `ccgd check`, and to a rehearsal against a running gateway."""

import json
from datetime import datetime, timedelta

import pytest
from typer.testing import CliRunner

from ccgd.gateway.cli.main import build
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.sandbox.running import sandbox
from ccgd.gateway.sandbox.scripts import read_script
from ccgd.gateway.site.loading import load_site
from ccgd.simulators.operator.specs import Outcome
from tests.support.market import example, market
from tests.support.simulated import write_site


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_site(tmp_path)


def check(tmp_path, procedure, command, hour, *arguments, **values):
    """Check one hour of steady samples against the example's commitments."""
    market(*example(procedure, "--commitments", "won.xlsx"))
    start = datetime.fromisoformat(f"2027-01-14 {hour}:00+01:00")
    cells = ",".join(map(str, values.values()))
    rows = [f"{start + timedelta(minutes=minute)},{cells}" for minute in range(60)]
    (tmp_path / "samples.csv").write_text("\n".join([",".join(["time", *values]), *rows]))
    flags = "--samples", "samples.csv", "--commitments", "won.xlsx", "--format", "json"
    words = ["check", command, "site.yaml", *map(str, arguments), *flags]
    run = CliRunner().invoke(build("check"), words, catch_exceptions=False)
    return run.exit_code, json.loads(run.stdout)


def test_srad_is_checked_at_the_marginal_price(tmp_path):
    _, report = check(tmp_path, "srad", "srad", 10, "--unit", "UP-ACERO", p=-10, srad=0)
    assert (report["hours"][0]["income_eur"], report["hours"][0]["penalty_eur"]) == (780, 86.45)


def test_reserve_is_checked_at_its_period_s_price(tmp_path):
    flags = "--unit", "CCGT-NORTE", "--minimum", 180
    values = {"p": 180, "pdvp": 0, "programme": 180, "available": 400, "offer": 120}
    status, report = check(tmp_path, "reserve", "reserve", 19, *flags, **values)
    assert (status, report["hours"][0]["income_eur"]) == (0, 5550)


def test_reactive_capacity_is_checked_plant_by_plant(tmp_path):
    values = {"p": 40, "q": -21.3, "u": 220, "voltage_mode": 2}
    values |= {"u_setpoint": 220, "q_setpoint": -21.3}
    status, report = check(tmp_path, "reactive", "voltage", 12, "--plant", "PV-ALMANSA", **values)
    assert (status, report["hours"][0]["additional_income_eur"]) == (0, 25.2)


@pytest.mark.parametrize(("p", "status"), [(23, 0), (25, 1)])
def test_limits_are_checked(tmp_path, p, status):
    assert check(tmp_path, "constraints", "limits", 14, "--plant", "PV-ALMANSA", p=p)[0] == status


def test_a_script_keeps_to_the_site_and_ends_what_it_began(tmp_path):
    text = market(*example("constraints", "--script", "day.csv", "--site", "site.yaml"))
    assert "not in the site: CCGT-ZONA, COGEN-1, PV-VECINA" in text
    cues = read_script(tmp_path / "day.csv", load_site(tmp_path / "site.yaml"))
    assert [(c.after_s / 60, c.signal, c.value) for c in cues if c.target == "PV-ALMANSA"] == [
        (0, "p_limit", 45),
        (60, "srap_predisposition", 1),
        (80, "srap_fast", 1),
        (120, "p_limit", 23),
        (120, "srap_fast", 0),
        (120, "srap_predisposition", 0),
        (180, "p_limit", 50),
    ]


async def test_a_gateway_delivers_every_order_of_each_script(tmp_path):
    site = private_copy(load_site(tmp_path / "site.yaml"), tmp_path / "copy")
    cues = []
    for procedure in ("srad", "reactive", "constraints"):
        market(*example(procedure, "--script", f"{procedure}.csv", "--site", "site.yaml"))
        cues += read_script(tmp_path / f"{procedure}.csv", site)
    assert {"srad", "q_setpoint", "p_limit", "srap_fast"} < {cue.signal for cue in cues}
    async with sandbox(site) as stage:
        for cue in cues:
            order = await stage.operator.finish(await stage.operator.begin(*cue[1:]))
            assert order.outcome is Outcome.DELIVERED, cue
