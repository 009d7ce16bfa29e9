import asyncio
import math

import pytest

from ccgd.adapters.vocabulary import NOT_IN_FORCE
from ccgd.signals import Signal
from tests.support.modbus import Device
from tests.support.modbus_links import PROFILE, gateway, register
from tests.support.tools import until


@pytest.fixture
async def device():
    async with Device() as device:
        yield device


async def ready(connect, device, signals=PROFILE, **keys):
    plant = connect(device, signals, **keys)
    await until(lambda: plant.surveys)
    return plant


def limit(**more):
    return {"p": PROFILE["p"], "p_limit": register("holding", 0, "uint16", **more)}


async def test_a_write_is_on_the_wire_before_write_returns(device):
    async with gateway() as connect:
        plant = await ready(connect, device, poll_s=3600)
        outcome = plant.write("srap_fast", 1)
        assert plant.frames.after(0)[-1].data.endswith(bytes.fromhex("05 0001 ff00"))
        assert plant.sent == ["srap_fast"]
        assert await outcome is None


async def test_writes_go_before_polls_in_the_order_asked_and_urgent_ones_first(device):
    async with gateway() as connect:
        device.unit.delay_s = 0.03
        plant = await ready(connect, device, poll_s=0.001)
        outcomes = [plant.write("p_limit", 1), plant.write("voltage_mode", 2)]
        outcomes.append(plant.write("srap_fast", 1, urgent=True))
        assert await asyncio.gather(*outcomes) == [None] * 3
        functions = [each.function for each in device.unit.asked]
        first = next(at for at, function in enumerate(functions) if function > 4)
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
        reason, refused = await plant.write("srap_fast", 1)
        assert (str(reason), refused) == ("coil 1: exception 3 (illegal value)", True)
        assert plant.link.misfit("voltage_mode", 2) is None
        assert "does not fit" in str(plant.link.misfit("voltage_mode", 70000))
        assert "does not fit" in await plant.failure("voltage_mode", 70000)
        await plant.fresh("p")
        assert [each.function for each in device.unit.asked if each.function > 4] == [5]
        assert plant.changes == [True]


async def test_a_wrong_echo_is_no_confirmation(device):
    async with gateway() as connect:
        plant = await ready(connect, device)
        device.tamper = lambda frame: frame[:-1] + b"\x07"
        assert "does not fit the request" in await plant.failure("voltage_mode", 2)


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


async def test_the_enable_follows_the_value_and_is_checked_too(device):
    signals = limit(enable={"address": 9, "value": 161, "at_full_power": 85})
    async with gateway() as connect:
        plant = await ready(connect, device, signals, read_back_s=0.02)
        assert await plant.write("p_limit", 20) is None
        assert device.unit.writes == [("holding", 0, (20,)), ("holding", 9, (161,))]
        device.unit.holding[9] = 0
        assert await plant.checked() == {"p_limit": NOT_IN_FORCE}
        assert await plant.write("p_limit", 50) is None
        assert device.unit.holding[9] == 85
        assert await plant.checked() == {"p_limit": 50}
        device.unit.exceptions["holding", 9] = 4
        reason, refused = await plant.write("p_limit", 20)
        assert ("holding 9" in str(reason), refused) == (True, False)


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


async def test_a_revert_timer_that_may_not_be_refreshed_counts_as_forgotten(device):
    async with gateway() as connect:
        plant = await ready(connect, device, limit(revert={"seconds": 1}))
        plant.repeats = False
        assert await plant.write("p_limit", 20) is None
        await until(lambda: plant.forgotten == ["p_limit"])
        assert device.unit.writes == [("holding", 0, (20,))]


@pytest.mark.parametrize(("held", "refreshed"), [(1999, True), (1000, False)])
async def test_a_refresh_goes_on_over_rounding_and_never_over_a_derating(device, held, refreshed):
    async with gateway() as connect:
        plant = await ready(connect, device, limit(scale=0.01, revert={"seconds": 1}))
        assert await plant.write("p_limit", 20) is None
        device.unit.holding[0] = held
        await until(lambda: len(device.unit.writes) > 1 or {"p_limit": 10} in plant.read_backs)
        await plant.fresh("p")
        assert device.unit.holding[0] == (2000 if refreshed else held)
        assert not plant.forgotten


async def test_a_refresh_outlasts_a_lost_connection(device):
    async with gateway() as connect:
        plant = await ready(connect, device, limit(revert={"seconds": 60}))
        assert await plant.write("p_limit", 20) is None
        await device.stop()
        await device.start()
        await until(lambda: len(device.unit.writes) == 2)


async def test_sent_is_told_when_the_value_leaves_and_not_when_it_is_queued(device):
    async with gateway() as connect:
        plant = await ready(connect, device, poll_s=3600)
        first, second = plant.write("p_limit", 1), plant.write("voltage_mode", 2)
        assert "voltage_mode" not in plant.sent
        assert await asyncio.gather(first, second) == [None, None]
        assert plant.sent == ["p_limit", "voltage_mode"]


@pytest.mark.parametrize("rtu", [False, True])
async def test_an_activation_overtakes_a_write_that_is_slow_to_be_answered(rtu):
    async with Device(rtu=rtu) as device, gateway() as connect:
        device.unit.wait_s = lambda function, *_: 60 * (function == 16)
        plant = await ready(connect, device, timeout_s=100)
        slow = plant.write("p_limit", 1)
        await until(lambda: plant.sent)
        assert await plant.write("srap_fast", 1, urgent=True) is None
        assert not slow.done()


@pytest.mark.parametrize("rtu", [False, True])
@pytest.mark.parametrize("trouble", ["silence", "exception 11"])
async def test_a_write_that_goes_unanswered_costs_that_signal_alone(rtu, trouble):
    async with Device(rtu=rtu) as device, gateway() as connect:
        plant = await ready(connect, device, timeout_s=0.3)
        if trouble == "silence":
            device.unit.wait_s = lambda function, *_: math.inf if function == 6 else 0
        else:
            device.unit.exceptions["holding", 2] = 11
        for _ in range(2):
            assert not (await plant.write("voltage_mode", 2)).refused
        assert await plant.write("srap_fast", 1) is None
        assert (await plant.fresh("p")).good
        assert (plant.changes, device.connections) == ([True], 1)


async def test_a_withdrawn_write_that_has_not_left_never_does(device):
    async with gateway() as connect:
        plant = await ready(connect, device)
        first, second = plant.write("p_limit", 1), plant.write("voltage_mode", 2)
        plant.link.withdraw(Signal.VOLTAGE_MODE)
        assert (await second).reason.code == "withdrawn"
        assert await first is None
        await plant.fresh("p")
        assert (plant.sent, len(device.unit.writes)) == (["p_limit"], 1)


async def test_a_withdrawn_write_that_has_left_ends_once_the_plant_is_past_it(device):
    async with gateway() as connect:
        plant = await ready(connect, device, timeout_s=60, poll_s=3600)
        device.unit.next_delays_s.append(None)
        lost = plant.write("p_limit", 40)
        plant.link.withdraw(Signal.P_LIMIT)
        assert not (await asyncio.wait_for(lost, 10)).refused
        assert await plant.write("p_limit", 0, urgent=True) is None


@pytest.mark.parametrize(
    ("watchdog", "first"),
    [(register("holding", 7, "uint16"), [1, 2, 3]), (register("coil", 7, "bool"), [1, 0, 1])],
)
async def test_the_watchdog_keeps_changing(device, watchdog, first):
    async with gateway() as connect:
        await ready(connect, device, {"watchdog": watchdog}, watchdog_s=0.01)
        await until(lambda: len(device.unit.writes) >= 3)
        assert device.unit.writes[:3] == [(watchdog.table, 7, (raw,)) for raw in first]
