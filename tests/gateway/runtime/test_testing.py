import asyncio

import pytest

from ccgd.adapters.vocabulary import SUBSTITUTED
from ccgd.errors import InputError
from tests.support.rig import ECHO, FAST, LIMIT, PREDISPOSITION, SRAD, UNIT
from tests.support.tools import ccgd, until


async def begin(rig, plant, minutes=10):
    return await rig.ask("test_mode", plant=plant.name, by="Operador", minutes=minutes)


async def test_a_reduction_is_withheld_until_test_mode_expires(rig):
    pv = await rig.plant("logger")
    await rig.start()
    await begin(rig, pv, minutes=0.05)
    await rig.activate(pv)
    await rig.main.sees(pv.base + FAST + ECHO, 1, SUBSTITUTED)
    assert not pv.unit.writes
    await rig.main.sees(pv.base + FAST + ECHO, 1)
    assert pv.unit.writes and pv.unit.get_float(0) == 0
    assert await rig.story("srap_fast", 1) == ["received", "withheld", "sent", "confirmed"]
    raised = [event["code"] for event in await rig.events("alarm_raised")]
    assert raised.index("test_mode") < raised.index("test_mode_expiring")
    assert f"test_mode:{pv.name}" not in await rig.alarms()


async def test_limits_still_apply_and_a_consigna_is_withheld_per_plant(rig):
    pv = await rig.plant("logger")
    tested, other = await rig.unit()
    await rig.start()
    await begin(rig, pv)
    await begin(rig, tested)
    await rig.activate(pv)
    await rig.main.order(pv.base + LIMIT, 30.0)
    await rig.main.order(UNIT + SRAD, 1.0)
    assert (pv.unit.get_float(0), tested.unit.writes, other.unit.coil[0]) == (30, [], 1)


async def test_a_plant_with_its_own_test_mode_has_it_before_any_activation(rig):
    pv = await rig.plant("testable")
    await rig.start()
    await begin(rig, pv)
    await rig.activate(pv)
    await rig.stop()
    pv.unit.forget()
    pv.unit.asked.clear()
    await rig.start()
    await until(lambda: pv.unit.coil.get(1) == 1)
    assert pv.unit.writes[0] == ("coil", 4, (1,))
    pv.unit.asked.clear()
    ended = await asyncio.to_thread(
        ccgd, "test-mode", rig.path, "--plant", pv.name, "--by", "Operador", "--end"
    )
    assert ended.returncode == 0, ended.stderr
    await until(lambda: pv.unit.writes == [("coil", 4, (0,)), ("coil", 1, (1,))])


async def test_it_does_not_begin_unless_the_plant_confirms(rig):
    pv = await rig.plant("testable")
    pv.unit.exceptions["coil", 4] = 2
    rig.site["rules"] = {"forwarding_s": 0.5}
    await rig.start()
    with pytest.raises(InputError, match="did not confirm"):
        await begin(rig, pv)
    assert not await rig.events("test_mode_began")
    await rig.main.accepts(pv.base + PREDISPOSITION, True)
    await rig.main.accepts(pv.base + FAST, True)
    await until(lambda: pv.unit.coil.get(1) == 1)


async def test_an_activation_does_not_wait_for_a_test_that_is_beginning(rig):
    pv = await rig.plant("testable")
    pv.unit.exceptions["coil", 4] = 2
    await rig.start()
    beginning = asyncio.create_task(begin(rig, pv))
    await until(lambda: any(asked.function == 5 for asked in pv.unit.asked))
    await rig.activate(pv)
    with pytest.raises(InputError, match="an activation arrived first"):
        await beginning


async def test_it_needs_a_name_a_limit_and_no_standing_activation(rig):
    pv = await rig.plant()
    await rig.start()
    with pytest.raises(InputError, match="your name"):
        await rig.ask("test_mode", plant=pv.name, by=" ", minutes=5)
    with pytest.raises(InputError, match="at most 480"):
        await begin(rig, pv, minutes=481)
    await rig.activate(pv)
    with pytest.raises(InputError, match="srap_fast stands"):
        await begin(rig, pv)


async def test_a_plant_does_not_leave_test_mode_with_the_tests_activation(rig):
    pv = await rig.plant("testable")
    rig.site["rules"] = {"forwarding_s": 0.5}
    await rig.start()
    await begin(rig, pv)
    await rig.activate(pv)
    pv.unit.exceptions["coil", 1] = 6
    assert await rig.main.accepts(pv.base + FAST, False)
    with pytest.raises(InputError, match="has not confirmed leaving"):
        await rig.ask("end_test_mode", plant=pv.name, by="Operador")
    assert pv.unit.coil[4] == 1 and f"test_mode:{pv.name}" in await rig.alarms()
    pv.unit.exceptions.clear()
    await rig.alarm(f"test_mode:{pv.name}", stands=False)
    assert pv.unit.writes[-2:] == [("coil", 1, (0,)), ("coil", 4, (0,))]


async def test_an_activation_is_not_delivered_while_the_plant_is_stuck_in_test_mode(rig):
    pv = await rig.plant("testable")
    rig.site["rules"] = {"forwarding_s": 0.5}
    await rig.start()
    await begin(rig, pv)
    await rig.main.order(pv.base + PREDISPOSITION, True)
    pv.unit.exceptions["coil", 4] = 6
    with pytest.raises(InputError):
        await rig.ask("end_test_mode", plant=pv.name, by="Operador")
    assert not await rig.main.order(pv.base + FAST, True)
    pv.unit.exceptions.clear()
    await rig.main.sees(pv.base + FAST + ECHO, 1)


async def test_a_reduction_through_the_limit_is_withheld_even_from_a_plant_in_test_mode(rig):
    profiles = rig.site["profiles"]
    profiles["logger"] = profiles["logger"] | {"test_mode": profiles["testable"]["test_mode"]}
    pv = await rig.plant("logger")
    await rig.start()
    await rig.main.order(pv.base + LIMIT, 30.0)
    assert (await begin(rig, pv))["test_mode"]["withheld"]
    await rig.activate(pv)
    with pytest.raises(InputError, match="stays in test mode"):
        await rig.ask("end_test_mode", plant=pv.name, by="Operador", unless_activated=True)
    assert await rig.main.order(pv.base + FAST, False)
    await rig.ask("end_test_mode", plant=pv.name, by="Operador")
    await rig.main.sees(pv.base + FAST + ECHO, 0)
    assert len({words for table, _, words in pv.unit.writes if table == "holding"}) == 1
