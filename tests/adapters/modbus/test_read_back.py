"""What the gateway is told that a plant holds."""

import asyncio

from tests.support.modbus import Device
from tests.support.modbus_links import PROFILE, gateway, register
from tests.support.tools import until


async def test_every_command_is_surveyed_after_each_link_up_and_the_first_measurements():
    async with Device() as device, gateway() as connect:
        device.unit.coil[1], device.unit.holding[2] = 1, 2
        device.unit.set_float("holding", 0, 12.5)
        plant = connect(device, poll_s=3600)
        plant.surveyed = lambda values: plant.surveys.append((values, set(plant.readings)))
        await until(lambda: plant.surveys)
        assert plant.surveys == [({"srap_fast": 1, "p_limit": 12.5, "voltage_mode": 2}, {"p", "q"})]
        await device.stop()
        await device.start()
        await until(lambda: len(plant.surveys) == 2)


async def test_an_order_given_at_link_up_goes_before_the_survey_and_is_left_out_of_it():
    async with Device() as device, gateway() as connect:
        plant = connect(device, timeout_s=0.9)
        device.unit.wait_s = lambda function, *_: 60 * (function == 5)
        plant.link_changed = lambda up, detail: plant.write("srap_fast", 1)
        await until(lambda: plant.surveys)
        assert [each.function for each in device.unit.asked[:2]] == [4, 5]
        assert plant.surveys == [{"p_limit": 0, "voltage_mode": 0}]


async def test_what_cannot_be_read_is_left_out():
    signals = PROFILE | {
        "srap_fast": register("coil", 1, "bool", read_back=False),
        "q_setpoint": register("holding", 3, "int16"),
    }
    async with Device() as device, gateway() as connect:
        device.unit.exceptions["holding", 2] = 2
        device.unit.holding[3] = 0x8000
        plant = connect(device, signals)
        await until(lambda: plant.surveys)
        assert plant.surveys == [{"p_limit": 0}]
        assert all(each.function != 1 for each in device.unit.asked)


async def test_a_value_is_given_as_written_until_the_plant_holds_another():
    signals = {"p": PROFILE["p"], "q_setpoint": register("holding", 0, "int16", scale=0.5)}
    async with Device() as device, gateway() as connect:
        plant = connect(device, signals)
        assert await plant.checked() == {}
        assert await plant.write("q_setpoint", 3.3) is None
        assert await plant.checked() == {"q_setpoint": 3.3}
        device.unit.holding[0] = 4
        assert await plant.checked() == {"q_setpoint": 2}
        assert (len(device.unit.writes), plant.forgotten) == (1, [])


async def test_a_reading_is_never_older_than_the_latest_write():
    async with Device() as device, gateway() as connect:
        plant, latest, seen = connect(device, read_back_s=0.001), [0], []
        plant.read_back = lambda values: seen.append(values.get("p_limit", latest[0]) - latest[0])
        await until(lambda: plant.surveys)
        for value in range(60):
            latest[0] = value
            plant.link.check()
            assert await plant.write("p_limit", value) is None
            await asyncio.sleep(0.001 * (value % 4))
        assert set(seen) == {0}
