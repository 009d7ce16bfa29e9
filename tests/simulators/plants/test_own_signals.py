"""The simulators hold every kind of own signal as the probe reads it."""

import pytest

from ccgd.gateway.diagnosis.probe.one_plant import probe_rows
from ccgd.gateway.sandbox.specs import simulated_fleet
from tests.gateway.runtime.test_own_signals import POINTS, REGISTERS, SIGNALS
from tests.support.simulated import write_site
from tests.support.tools import HOST, free_port

HELD = {"tripped": 1, "breaker": 1, "tap": -7, "energy": 123_450}


@pytest.mark.parametrize(("protocol", "profile"), [("modbus", REGISTERS), ("iec104", POINTS)])
async def test_a_probe_reads_what_a_simulated_plant_holds(tmp_path, protocol, profile):
    link = {"host": HOST, "port": free_port(), "profile": "own"}
    plant = {"name": "PV", "base_address": 1000, "max_power_mw": 50, protocol: link}
    document = {
        "name": "Test",
        "centres": [{"name": "C", "iec104": {}}],
        "signals": SIGNALS | {"tap": SIGNALS["tap"] | {"range": [1, 19]}},
        "profiles": {"own": profile},
        "plants": [plant | {"simulated": {"signals": HELD}}],
    }
    site = write_site(tmp_path, document)
    async with simulated_fleet(site).serving() as fleet:
        rows = {row.name: row for row in (await probe_rows(site, site.plants[0]))[0]}
    assert {name: rows[name].value for name in HELD} == HELD
    assert [name for name, row in rows.items() if row.problem] == ["tap"]
    assert not fleet.recorder
    if protocol == "modbus":
        assert rows["p_available"].value == pytest.approx(40, abs=3)
