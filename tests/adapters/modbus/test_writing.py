import asyncio

import pytest

from tests.support.modbus import Device
from tests.support.modbus_links import PROFILE, gateway, register
from tests.support.tools import until


@pytest.fixture
async def device():
    async with Device() as device:
        yield device


async def ready(connect, device, signals=PROFILE, **keys):
    plant = connect(device, signals, **keys)
    await plant.becomes(True)
    return plant


def limit(**more):
    return {"p": PROFILE["p"], "p_limit": register("holding", 0, "uint16", **more)}


async def test_a_write_is_on_the_wire_before_write_returns(device):
    async with gateway() as connect:
        plant = await ready(connect, device, poll_s=3600)
        outcome = plant.write("srap_fast", 1)
        assert plant.frames.after(0)[-1].data.endswith(bytes.fromhex("05 0001 ff00"))
        assert await outcome is None


async def test_writes_go_before_polls_in_the_order_asked_and_urgent_ones_first(device):
    async with gateway() as connect:
        device.unit.delay_s = 0.03
        plant = await ready(connect, device, poll_s=0.001)
        outcomes = [plant.write("p_limit", 1), plant.write("voltage_mode", 2)]
        outcomes.append(plant.write("srap_fast", 1, urgent=True))
        assert await asyncio.gather(*outcomes) == [None] * 3
        functions = [each.function for each in device.unit.asked]
        first = next(at for at, function in enumerate(functions) if function != 4)
        assert functions[first : first + 3] in ([5, 16, 6], [16, 5, 6])


@pytest.mark.parametrize("rtu", [False, True])
async def test_an_order_overtakes_a_poll_that_was_lost(rtu):
    async with Device(rtu=rtu) as device, gateway() as connect:
        plant = await ready(connect, device, timeout_s=60)
        device.unit.next_delays_s.append(None)
        await until(lambda: not device.unit.next_delays_s)
        assert await asyncio.wait_for(plant.write("srap_fast", 1), 10) is None


@pytest.mark.parametrize("function", [6, 16])
async def test_the_function_for_a_lone_register_can_be_chosen(device, function):
    async with gateway() as connect:
        plant = await ready(connect, device, write_function=function)
        assert await plant.write("voltage_mode", 2) is None
        assert [each.function for each in device.unit.asked if each.written] == [function]


async def test_refusals_are_told_and_not_repeated(device):
    async with gateway() as connect:
        plant = await ready(connect, device)
        device.unit.exceptions["coil", 1] = 3
        assert await plant.write("srap_fast", 1) == "coil 1: exception 3 (illegal value)"
        assert plant.link.misfit("voltage_mode", 2) is None
        assert "does not fit" in plant.link.misfit("voltage_mode", 70000)
        assert "does not fit" in await plant.write("voltage_mode", 70000)
        await plant.fresh("p")
        assert [each.function for each in device.unit.asked if each.function != 4] == [5]
        assert plant.changes == [True]


async def test_a_wrong_echo_is_no_confirmation(device):
    async with gateway() as connect:
        plant = await ready(connect, device)
        device.tamper = lambda frame: frame[:-1] + b"\x07"
        assert "does not fit the request" in await plant.write("voltage_mode", 2)


@pytest.mark.parametrize("end", ["plant", "link"])
async def test_waiting_writes_fail_when_the_link_ends_and_are_never_sent(device, end):
    async with gateway() as connect:
        plant = await ready(connect, device)
        device.unit.silent = True
        outcomes = [plant.write("p_limit", 1), plant.write("srap_fast", 1)]
        if end == "link":
            plant.task.cancel()
        await device.stop()
        assert all(await asyncio.gather(*outcomes))
        device.unit.silent = False
        await device.start()
        await (connect(device) if end == "link" else plant).fresh("p")
        assert not device.unit.writes


async def test_only_confirmed_values_are_read_back_and_a_loss_is_told_once(device):
    signals = PROFILE | {"srap_fast": register("coil", 1, "bool", read_back=False)}
    async with gateway() as connect:
        plant = await ready(connect, device, signals, read_back_s=0.02)
        await asyncio.gather(plant.write("p_limit", 33.3), plant.write("srap_fast", 1))
        await until(lambda: sum(each.function == 3 for each in device.unit.asked) > 2)
        assert not plant.forgotten
        device.unit.forget()
        await until(lambda: plant.forgotten)
        await plant.fresh("p")
        assert plant.forgotten == ["p_limit"]
        reads = {each[1:4] for each in device.unit.asked if not each.written}
        assert reads == {(4, 0, 4), (3, 0, 2)}
        assert len(device.unit.writes) == 2


async def test_a_value_replaced_during_a_read_back_is_not_called_forgotten(device):
    async with gateway() as connect:
        plant = await ready(connect, device, read_back_s=0.001)
        for value in range(60):
            assert await plant.write("p_limit", value) is None
            await asyncio.sleep(0.001 * (value % 4))
        assert any(each.function == 3 for each in device.unit.asked)
        assert not plant.forgotten


async def test_the_enable_follows_the_value_and_is_checked_too(device):
    signals = limit(enable={"address": 9, "value": 161, "at_full_power": 85})
    async with gateway() as connect:
        plant = await ready(connect, device, signals, read_back_s=0.02)
        assert await plant.write("p_limit", 20) is None
        assert device.unit.writes == [("holding", 0, (20,)), ("holding", 9, (161,))]
        device.unit.holding[9] = 0
        await until(lambda: plant.forgotten)
        assert await plant.write("p_limit", 50) is None
        assert device.unit.holding[9] == 85
        device.unit.exceptions["holding", 9] = 4
        assert "holding 9" in await plant.write("p_limit", 20)


async def test_a_revert_timer_is_set_and_only_the_latest_value_is_refreshed(device):
    async with gateway() as connect:
        plant = await ready(connect, device, limit(revert={"seconds": 1, "address": 5}))
        assert await plant.write("p_limit", 20) is None
        assert device.unit.writes == [("holding", 5, (1,)), ("holding", 0, (20,))]
        await until(lambda: device.unit.writes.count(("holding", 0, (20,))) == 2)
        assert await plant.write("p_limit", 10) is None
        device.unit.asked.clear()
        await until(lambda: len(device.unit.writes) >= 4)
        assert set(device.unit.writes) == {("holding", 5, (1,)), ("holding", 0, (10,))}
        device.unit.exceptions["holding", 0] = 4
        await until(lambda: plant.forgotten == ["p_limit"])


@pytest.mark.parametrize(
    ("watchdog", "first"),
    [(register("holding", 7, "uint16"), [1, 2, 3]), (register("coil", 7, "bool"), [1, 0, 1])],
)
async def test_the_watchdog_keeps_changing(device, watchdog, first):
    async with gateway() as connect:
        await ready(connect, device, {"watchdog": watchdog}, watchdog_s=0.01)
        await until(lambda: len(device.unit.writes) >= 3)
        assert device.unit.writes[:3] == [(watchdog.table, 7, (raw,)) for raw in first]
