import asyncio
import math
from datetime import UTC, datetime, timedelta

import pytest

from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL
from tests.support.iec104 import ACT_CON, ACT_TERM, NEGATIVE, command, tag
from tests.support.rig import (
    CLAIM,
    ECHO,
    FAST,
    FOLLOWING,
    LIMIT,
    LINK,
    MEDIUM,
    MODE,
    MOTIVE,
    PREDISPOSITION,
    Q_SETPOINT,
    SLOW,
    SRAD,
    U_SETPOINT,
    UNIT,
    P,
)
from tests.support.tools import until


def ago(seconds):
    return tag(datetime.now(UTC) - timedelta(seconds=seconds))


async def test_an_order_is_recorded_delivered_echoed_and_terminated(rig):
    pv = await rig.plant()
    await rig.start()
    assert rig.main.points[pv.base + LIMIT + ECHO].quality & INVALID
    assert await rig.main.order(pv.base + LIMIT, 12.7)
    assert pv.unit.get_float(0) == pytest.approx(12.7)
    await rig.backup.sees(pv.base + LIMIT + ECHO, 12.7)
    assert await rig.story("p_limit", 12.7) == ["received", "sent", "confirmed"]
    assert [write[:2] for write in pv.unit.writes] == [("holding", 0)]


async def test_what_the_gateway_holds_is_confirmed_before_it_is_terminated(rig):
    pv = await rig.plant("logger")
    await rig.start()
    assert await rig.main.order(pv.base + MOTIVE, 3.0)
    assert await rig.main.order(pv.base + PREDISPOSITION, True)
    assert [i.cause for i in rig.main.items if i.address == pv.base + MOTIVE] == [ACT_CON, ACT_TERM]
    await rig.main.sees(pv.base + PREDISPOSITION + ECHO, 1)
    assert not pv.unit.writes


async def test_refusals_change_nothing_and_are_recorded(rig):
    pv, small, plain = await rig.plant(), await rig.plant("percent"), await rig.plant("q-only")
    await rig.start()
    refused = [
        (pv.base + FAST, True, {}),
        (pv.base + LIMIT, -1.0, {}),
        (pv.base + LIMIT, math.nan, {}),
        (pv.base + LIMIT, 5.0, {"time_tag": ago(31)}),
        (pv.base + LIMIT, 5.0, {"time_tag": ago(-60)}),
        (pv.base + MODE, 1.5, {}),
        (pv.base + U_SETPOINT, 265.0, {}),
        (pv.base + Q_SETPOINT, -50.5, {"select": True}),
        (small.base + LIMIT, 400.0, {}),
        (plain.base + U_SETPOINT, 220.0, {}),
    ]
    for address, value, options in refused:
        assert not await rig.main.accepts(address, value, **options), (address, value)
    assert not await rig.backup.accepts(pv.base + LIMIT, 5.0)
    events = await rig.events("order_refused", "order_received")
    assert [event["kind"] for event in events] == ["order_refused"] * (len(refused) + 1)
    assert all(event["reason"] for event in events)
    assert not (pv.unit.writes or small.unit.writes or plain.unit.writes)
    assert f"activation_refused:{pv.name}" in await rig.alarms()


async def test_a_stale_activation_is_obeyed_and_flagged_but_a_stale_release_is_not(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.main.order(pv.base + PREDISPOSITION, True)
    assert await rig.main.order(pv.base + FAST, True, time_tag=ago(3600))
    assert not await rig.main.accepts(pv.base + FAST, False, time_tag=ago(3600))
    assert pv.unit.coil[1] == 1
    assert "old" in (await rig.events("order_received"))[-1]["flags"][0]


async def test_the_role_moves_only_when_one_centre_claims_it(rig):
    await rig.start()
    steps = [("main", True, 1), ("backup", True, 1), ("main", False, 2), ("backup", False, 2)]
    for centre, claim, following in steps:
        assert await getattr(rig, centre).order(CLAIM, claim)
        await rig.main.interrogate()
        assert rig.main.points[FOLLOWING].value == following


async def test_a_plant_is_released_only_when_no_activation_stands(rig):
    pv = await rig.plant("logger", srap={"target_mw": 5})
    await rig.start()
    await rig.activate(pv)
    assert await rig.main.order(pv.base + SLOW, True)
    assert await rig.main.order(pv.base + LIMIT, 40.0)
    assert await rig.main.order(pv.base + PREDISPOSITION, False)
    assert await rig.main.order(pv.base + FAST, False)
    assert len({write[2] for write in pv.unit.writes}) == 1 and pv.unit.get_float(0) == 5
    assert await rig.main.order(pv.base + LIMIT, 2.0)
    assert pv.unit.get_float(0) == 2
    assert await rig.main.order(pv.base + LIMIT, 30.0)
    assert await rig.main.order(pv.base + SLOW, False)
    assert pv.unit.get_float(0) == 30


async def test_a_release_with_no_limit_returns_to_full_power(rig):
    pv = await rig.plant("percent")
    await rig.start()
    await rig.activate(pv)
    assert pv.unit.holding[0] == 0
    await rig.main.order(pv.base + FAST, False)
    assert pv.unit.holding[0] == 10_000
    await rig.main.order(pv.base + LIMIT, 60.0)
    assert pv.unit.holding[0] == 10_000


async def test_steps_only_ever_go_down(rig):
    steps = [{"after_s": 0, "mw": 30}, {"after_s": 60, "mw": 10}]
    pv = await rig.plant("logger", srap={"steps": steps})
    rig.site["rules"] = {"srap": {"fast_s": 1}}
    await rig.start()
    await rig.activate(pv, SLOW)
    assert pv.unit.get_float(0) == 30
    await rig.main.order(pv.base + FAST, True)
    await until(lambda: pv.unit.get_float(0) == 10)
    await rig.main.order(pv.base + FAST, False)
    assert pv.unit.get_float(0) == 10


async def test_a_release_waits_for_the_activation_that_takes_over(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.activate(pv)
    pv.unit.exceptions["coil", 2] = 4
    assert await rig.main.accepts(pv.base + MEDIUM, True)
    assert await rig.main.accepts(pv.base + FAST, False)
    await until(lambda: sum((a.function, a.address) == (5, 2) for a in pv.unit.asked) > 2)
    assert pv.unit.coil[1] == 1
    pv.unit.exceptions.clear()
    await until(lambda: pv.unit.coil[1] == 0)
    assert pv.unit.coil[2] == 1


async def test_a_burst_ends_on_its_last_value_and_every_order_is_terminated(rig):
    pv = await rig.plant("rtu")
    await rig.start()
    await rig.main.sees(pv.base + LINK, 1)
    for value in range(1, 41):
        rig.main.send(command(pv.base + LIMIT, float(value)))

    def ended():
        return [i for i in rig.main.items if (i.address, i.cause) == (pv.base + LIMIT, ACT_TERM)]

    await until(lambda: len(ended()) == 40)
    delivered = [item.value for item in pv.commands]
    assert delivered == sorted(delivered) and delivered[-1] == 40
    assert sorted(item.value for item in ended() if not item.negative) == delivered


async def test_an_overdue_order_stands_and_only_its_successor_is_delivered(rig):
    pv = await rig.plant()
    rig.site["rules"] = {"forwarding_s": 0.3}
    await rig.start()
    await rig.main.sees(pv.base + P, 0)
    await pv.stop()
    await rig.main.sees(pv.base + P, 0, INVALID | NOT_TOPICAL)
    assert not await rig.main.order(pv.base + LIMIT, 10.0)
    assert not await rig.main.order(pv.base + LIMIT, 20.0)
    assert {f"order_overdue:{pv.name}", f"plant_link:{pv.name}"} <= (await rig.alarms()).keys()
    await pv.start()
    await rig.main.sees(pv.base + LIMIT + ECHO, 20)
    assert len(pv.unit.writes) == 1
    assert await rig.story("p_limit", 10) == ["received", "overdue", "replaced"]
    assert await rig.story("p_limit", 20) == ["received", "overdue", "sent", "confirmed"]
    assert not [name for name in await rig.alarms() if pv.name in name]


async def test_a_plant_that_says_no_is_asked_again_and_never_shown_as_done(rig):
    pv = await rig.plant("rtu")
    pv.on_command = lambda item: pv.reply(item, ACT_CON | NEGATIVE)
    rig.site["rules"] = {"forwarding_s": 0.5}
    await rig.start()
    await rig.main.sees(pv.base + LINK, 1)
    assert not await rig.main.order(pv.base + LIMIT, 10.0)
    await until(lambda: len(pv.commands) > 2)
    assert rig.main.points[pv.base + LIMIT + ECHO].quality & INVALID
    assert await rig.story("p_limit", 10) == ["received", "sent", "failed", "overdue"]


async def test_a_consigna_is_acknowledged_at_once_and_waits_for_no_dead_load(rig):
    alive, dead = await rig.unit()
    await dead.stop()
    await rig.start()
    ending = asyncio.create_task(rig.main.order(UNIT + SRAD, 1.0))
    await rig.main.sees(UNIT + SRAD + ECHO, 1)
    await until(lambda: alive.unit.coil.get(0) == 1)
    assert not ending.done()
    await dead.start()
    await ending
    await until(lambda: dead.unit.coil.get(0) == 1)


async def test_a_second_consigna_in_a_day_is_obeyed_and_flagged(rig):
    (load,) = await rig.unit(1)
    await rig.start()
    for value in (1.0, 1.0, 0.0, 1.0):
        assert await rig.main.order(UNIT + SRAD, value)
    assert load.unit.coil[0] == 1
    assert ["flags" in e for e in await rig.events("order_received")] == [False] * 3 + [True]
    assert rig.main.values(UNIT + SRAD + ECHO)[-5:] == [0, 1, 1, 0, 1]


async def test_a_forgotten_order_is_written_again_and_recorded(rig):
    pv = await rig.plant(link={"read_back_s": 0.1})
    await rig.start()
    await rig.activate(pv)
    pv.unit.forget()
    await until(lambda: pv.unit.coil.get(1) == 1)
    await rig.alarm(f"order_forgotten:{pv.name}")
    await rig.main.sees(pv.base + FAST + ECHO, 1)
    assert any("forgot" in event["reason"] for event in await rig.events("plant_rewritten"))


async def test_small_changes_stay_within_the_deadband_until_they_add_up(rig):
    pv = await rig.plant("rtu", deadband_percent=1)
    pv.points[1] = 10.0
    await rig.start()
    await rig.main.sees(pv.base + P, 10)
    for value in (10.25, 10.5, 10.75):
        pv.report(1, value)
    await rig.main.sees(pv.base + P, 10.75)
    pv.report(1, 11.0)
    pv.report(61, True)
    async with asyncio.timeout(10):
        while not await rig.events("plant_echo"):
            await asyncio.sleep(0.01)
    assert not {10.25, 10.5, 11.0} & set(rig.main.values(pv.base + P))
    await rig.main.interrogate()
    assert rig.main.points[pv.base + P].value == 11
