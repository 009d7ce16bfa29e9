"""c104's servers, driven by the simulated operator's c104 client."""

import socket

import pytest

from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.vocabulary import PointKind
from ccgd.errors import InputError
from ccgd.simulators.operator.centres import simulated_operator
from ccgd.simulators.operator.specs import CentreSpec, OperatorSpec, Outcome, PointSpec
from ccgd.simulators.plants.fleet import Fleet
from tests.support.simulated import plant_spec
from tests.support.tools import HOST, free_port, until

SIGNALS = {
    "p": Iec104Signal(address=1, type="float", scale=0.001),
    "p_limit": Iec104Signal(address=20, type="float", scale=0.5, echo=70),
    "srap_fast": Iec104Signal(address=11, type="double", select=True),
    "srad": Iec104Signal(address=12, type="single"),
}
POINTS = {
    ("PV", "p"): PointSpec(1, PointKind.MEASUREMENT),
    ("PV", "p_limit"): PointSpec(20, PointKind.SETPOINT),
    ("PV", "p_limit_echo"): PointSpec(70, PointKind.VALUE),
    ("PV", "srap_fast"): PointSpec(11, PointKind.SWITCH),
    ("PV", "absent"): PointSpec(99, PointKind.SWITCH),
}


def fleet_on(port, signals=SIGNALS, **link):
    link = Iec104Plant(host=HOST, port=port, profile="p", time_tags=True, **link)
    return Fleet([plant_spec(link=link, signals=signals)], speed=50)


async def test_commands_are_scaled_echoed_and_obeyed_and_silence_closes_the_port():
    port = free_port()
    spec = OperatorSpec((CentreSpec("MAIN", HOST, port),), 1, POINTS, deadline_s=5)
    async with fleet_on(port).serving() as fleet, simulated_operator(spec) as operator:
        await operator.connect()
        assert operator.reading("PV", "p_limit_echo").value == 100

        assert (await operator.begin("PV", "p_limit", 40)).outcome is Outcome.ACCEPTED
        assert await operator.wait_for("PV", "p_limit_echo", 40)
        assert await operator.wait_for("PV", "p", lambda kw: 19_900 < kw < 20_100)

        assert (await operator.begin("PV", "absent", 1)).outcome is Outcome.REFUSED
        order = await operator.begin("PV", "srap_fast", 1, double=True, select=True)
        assert (await operator.finish(order)).outcome is Outcome.DELIVERED
        assert await operator.wait_for("PV", "p", 0)
        assert [line[2:] for line in fleet.recorder] == [("p_limit", 20), ("srap_fast", 1)]

        fleet.set_faults("PV", silent=True)
        await until(lambda: operator.reading("PV", "p") is None)
        assert (await operator.send("PV", "p_limit", 1)).outcome is Outcome.UNANSWERED
        fleet.set_faults("PV", silent=False)
        assert await operator.wait_for("PV", "p_limit_echo", 40)


async def test_what_c104_cannot_serve_is_refused_by_name():
    shared = {**SIGNALS, "q": SIGNALS["p"]}
    with socket.create_server((HOST, 0)) as taken:
        for fleet, cause in [
            (fleet_on(taken.getsockname()[1]), "PV: cannot listen"),
            (fleet_on(free_port(), shared), "PV: .* two points at 1"),
            (fleet_on(free_port(), confirmation="act_term"), "PV: .* ACT_TERM"),
        ]:
            with pytest.raises(InputError, match=cause):
                async with fleet.serving():
                    pass
