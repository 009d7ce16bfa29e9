"""The simulators around a real gateway."""

import pytest

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.sandbox.running import sandbox
from ccgd.simulators.operator.specs import Outcome
from tests.support.simulated import example_document, with_pps, write_site
from tests.support.tools import until

CLOCK = ClockState("simulated", 0.001, True)


def staged(tmp_path, document, plants, speed=20, **options):
    site = private_copy(write_site(tmp_path, document), tmp_path / "copy", plants, speed=speed)
    return sandbox(site, speed=speed, clock=CLOCK, **options)


async def test_every_form_of_command_and_every_outcome(tmp_path):
    document = example_document() | {"rules": {"forwarding_s": 2}}
    faults = {"WIND-TARIFA": {"lost": {"srap_slow"}}}
    async with staged(tmp_path, document, ["WIND-TARIFA"], faults=faults) as (
        site,
        fleet,
        operator,
    ):

        async def outcome(signal, value, centre=None, **form):
            order = await operator.begin("WIND-TARIFA", signal, value, centre, **form)
            return (await operator.finish(order)).outcome

        await operator.claim("CECORE")
        assert await operator.wait_for(None, "role_following", 2)
        assert operator.following == "CECORE"
        assert await outcome("p_limit", 9, "CECOEL") is Outcome.REFUSED
        assert await outcome("p_limit", 9, "CECOEL", select=True) is Outcome.REFUSED
        assert await outcome("p_limit", 9, tag_age_s=120) is Outcome.REFUSED
        assert await outcome("p_limit", 12.7, tag_age_s=None, select=True) is Outcome.DELIVERED
        assert await outcome("srap_predisposition", 1, double=True) is Outcome.DELIVERED
        assert await operator.wait_for("WIND-TARIFA", "p_limit_echo", 12.7)
        assert await operator.wait_for("WIND-TARIFA", "p", lambda mw: abs(mw - 12.7) < 0.1)
        assert await outcome("srap_slow", 1) is Outcome.UNDELIVERED
        assert await operator.wait_for("WIND-TARIFA", "srap_slow_echo", 1, timeout_s=0) is None

        await operator.disconnect("CECORE")
        assert await outcome("p_limit", 5) is Outcome.UNANSWERED
        await operator.connect("CECORE")
        assert await operator.interrogate()
        await control.ask(site.data, "flush")

    assert [line.signal for line in fleet.recorder] == ["p_limit", "srap_predisposition"]
    echoes = {e.fields["echo"]: e for e in read_events(site.data, kinds=[Kind.PLANT_ECHO])}
    echo = echoes["srap_predisposition"]
    assert echo.fields["tag_us"] == pytest.approx(fleet.recorder[1].time_us, abs=1000)
    assert echo.clock_source == "simulated"


async def test_integer_points_selection_and_heartbeats_suit_the_gateway(tmp_path):
    document = example_document()
    document["profiles"]["rtu"] |= {
        "p": {"address": 1, "type": "normalised", "scale": 40},
        "q": {"address": 2, "type": "scaled", "scale": 0.01},
        "p_limit": {"address": 120, "type": "scaled", "scale": 0.1, "unit": "%", "echo": 170},
        "q_setpoint": {"address": 132, "type": "normalised", "scale": 20},
        "heartbeat": {"address": 9, "type": "single"},
        "watchdog": {"address": 8, "type": "scaled"},
    }
    document["plants"][1]["iec104"] |= {"select": True, "time_tags": True}
    orders = {"p_limit": 15, "q_setpoint": -2.5, "voltage_mode": 2}
    async with staged(tmp_path, document, ["WIND-TARIFA"], speed=200) as (_, fleet, operator):
        for signal, value in orders.items():
            await operator.send("WIND-TARIFA", signal, value)
        assert await operator.wait_for("WIND-TARIFA", "p", lambda mw: abs(mw - 15) < 0.1)
        assert await operator.wait_for("WIND-TARIFA", "q", lambda mvar: abs(mvar + 2.5) < 0.05)
    assert {line.signal: line.value for line in fleet.recorder} == pytest.approx(orders)


async def test_a_pps_meets_its_setpoint_despite_losses(tmp_path):
    async with staged(tmp_path, with_pps(example_document()), ["PPS-1"]) as (_, fleet, operator):
        await operator.send("PPS-1", "q_setpoint", 10)
        await operator.send("PPS-1", "voltage_mode", 2)
        plants = fleet.plants
        await until(lambda: abs(plants["METER"].q_mvar - 10) < 0.3, 60)
        assert plants["PV-ALMANSA"].q_mvar + plants["WIND-TARIFA"].q_mvar > 11


async def test_a_site_with_a_real_plant_is_never_started(tmp_path):
    document = example_document()
    document["plants"][2]["modbus"]["host"] = "plant.invalid"
    with pytest.raises(InputError, match=r"PV-HELLIN is reached at plant\.invalid"):
        async with sandbox(write_site(tmp_path, document)):
            pass
    assert not (tmp_path / "data").exists()
