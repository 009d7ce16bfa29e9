import socket
from contextlib import asynccontextmanager

import pytest
from pymodbus import FramerType, ModbusException
from pymodbus.client import AsyncModbusTcpClient

from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.errors import InputError
from ccgd.simulators.plants.fleet import Fleet
from tests.support.simulated import plant_spec
from tests.support.tools import HOST, free_port, until

SIGNALS = {
    "p": Register(table="input", address=0, type="int32", word_order="little", scale=1e-4),
    "u": Register(table="input", address=2, type="int16", scale=1e-3),
    "p_limit": Register(table="holding", address=0, type="uint16", scale=0.005),
    "q_setpoint": Register(table="holding", address=2, type="float32"),
    "srap_fast": Register(table="coil", address=1, type="bool"),
}


def fleet_on(port, host=HOST, framing="tcp"):
    links = {
        name: ModbusPlant(host=host, port=port, unit_id=unit, framing=framing, profile="p")
        for unit, name in ((1, "A"), (2, "B"))
    }
    return Fleet([plant_spec(name, link, SIGNALS) for name, link in links.items()], speed=50)


@asynccontextmanager
async def served(framing="tcp", timeout_s=10):
    port = free_port()
    framer = FramerType.RTU if framing == "rtu" else FramerType.SOCKET
    async with (
        fleet_on(port, framing=framing).serving() as fleet,
        AsyncModbusTcpClient(
            HOST, port=port, framer=framer, timeout=timeout_s, retries=0
        ) as client,
    ):
        yield fleet, client


@pytest.mark.parametrize("framing", ["tcp", "rtu"])
async def test_units_on_one_port_are_scaled_and_obey_separately(framing):
    async with served(framing) as (fleet, client):
        assert (await client.read_holding_registers(0, device_id=2)).registers == [10000]
        await client.write_register(0, 4000, device_id=2)
        await until(lambda: fleet.plants["B"].p_mw == 20)
        low, high, u = (await client.read_input_registers(0, count=3, device_id=2)).registers
        assert (high << 16 | low) == pytest.approx(200_000, rel=0.01)
        assert u == 32767, "220 kV does not fit, and must not wrap"
        assert fleet.plants["A"].p_mw > 35
        assert [line[1:] for line in fleet.recorder] == [("B", "p_limit", 20)]


async def test_lost_and_senseless_writes_leave_no_trace():
    async with served() as (fleet, client):
        fleet.set_faults("A", lost={"srap_fast"})
        assert (await client.write_coil(1, True)).isError()
        assert (await client.write_registers(2, [0x7FC0, 0])).isError()
        assert not (await client.read_coils(1)).bits[0]
        assert not fleet.recorder


async def test_a_delayed_command_is_recorded_when_it_reaches_the_bastidor():
    async with served() as (fleet, client):
        fleet.set_faults("A", delay_s=0.3)
        await client.write_coil(1, True, device_id=2)
        await client.write_coil(1, True, device_id=1)
        late = await fleet.arrival("A", "srap_fast", 0, timeout_s=10)
        assert late.time_us - fleet.recorder[0].time_us >= 300_000
        assert await fleet.arrival("A", "srap_fast", late.time_us + 1, timeout_s=0) is None


async def test_a_silent_unit_does_not_answer():
    async with served(timeout_s=0.2) as (fleet, client):
        fleet.set_faults("A", silent=True)
        with pytest.raises(ModbusException):
            await client.write_coil(1, True)
        assert not fleet.recorder


async def test_refusals_name_the_plant_and_the_cause():
    with socket.create_server((HOST, 0)) as taken:
        for fleet, cause in [
            (fleet_on(taken.getsockname()[1]), "A: cannot listen"),
            (fleet_on(free_port(), host="plant.invalid"), "A is at plant.invalid"),
        ]:
            with pytest.raises(InputError, match=cause):
                async with fleet.serving():
                    pass
