"""RTUs as they really behave, over real sockets."""

import asyncio
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from ccgd.adapters.iec104 import buffered, commands, outstation, sector
from ccgd.signals import Signal
from tests.support.iec104 import (
    ACT_CON,
    ACT_TERM,
    INTERROGATED,
    NEGATIVE,
    SPONTANEOUS,
    TESTFR,
    Plant,
    real,
    tag,
    unit,
)
from tests.support.tools import HOST, until

pytestmark = pytest.mark.asyncio(loop_factories=["uvloop"])

ECHOED = {
    "p": {"address": 1, "type": "float"},
    "p_limit": {"address": 20, "type": "float", "echo": 70},
}


def station_of(item):
    return int.from_bytes(item.data[4:6], "little")


def event(value, age_s=0, address=1):
    at = datetime.now(UTC) - timedelta(seconds=age_s)
    return unit(36, SPONTANEOUS, address, real(value) + tag(at))


@pytest.fixture
def rtu(plant):
    """Each common address gives ten times its number as P. There is none above 2."""

    def interrogated(item):
        if (station := station_of(item)) > 2:
            return plant.reply(item, 46 | NEGATIVE)
        plant.reply(item, ACT_CON)
        plant.wire.send(unit(13, INTERROGATED, 1, real(10 * station), station))
        return plant.reply(item, ACT_TERM)

    plant.on_interrogation = interrogated
    return plant


@pytest.fixture
def quick(monkeypatch):
    for name in ("ASK_AGAIN_S", "REFRESH_S", "QUIET_S"):
        monkeypatch.setattr(sector, name, 0.02)
    monkeypatch.setattr(commands, "ECHO_GRACE_S", 0.02)


async def test_common_addresses_share_a_connection_and_keep_their_own_state(rtu, call):
    first, second, absent = [await call(rtu, up=False, common_address=n) for n in (1, 2, 3)]
    await first.reads("p", 10)
    await second.reads("p", 20)
    await until(lambda: absent.links == [False])
    outcomes = await asyncio.gather(first.write("p_limit", 5), second.write("p_limit", 6))
    assert outcomes == [None, None]
    assert [(station_of(item), item.value) for item in rtu.commands] == [(1, 5), (2, 6)]
    stations = {frame.data[10] for frame in second.frames.after(0) if len(frame.data) > 6}
    assert stations == {2}
    first.task.cancel()
    assert await second.write("p_limit", 7) is None
    assert (len(rtu.wires), first.links, second.links) == (1, [True], [True])
    assert (first.surveys, second.surveys, absent.surveys) == ([{}], [{}], [])


async def test_a_plant_that_joins_a_common_address_is_surveyed_by_itself(plant, call):
    plant.points |= {2: 40.0, 70: 9.0}
    first = await call(plant, {"p": {"address": 2, "type": "float"}})
    await first.reads("p", 40)
    second = await call(plant, ECHOED)
    await until(lambda: second.surveys == [{"p_limit": 9}])
    assert (second.readings["p"].value, first.surveys, len(plant.wires)) == (30, [{}], 1)
    plant.stop()
    await until(lambda: first.links == second.links == [True, False])


async def test_one_plants_unanswered_select_does_not_hold_anothers_command(rtu, call, monkeypatch):
    monkeypatch.setattr(commands, "TURN_S", 0.02)
    rtu.on_command = lambda item: station_of(item) == 2 and rtu.confirm(item)
    first, second = [
        await call(rtu, common_address=n, select=True, command_timeout_s=60) for n in (1, 2)
    ]
    unanswered = first.write("srap_fast", 1, urgent=True)
    assert await asyncio.wait_for(second.write("p_limit", 6), 10) is None
    assert not unanswered.done()


@pytest.mark.parametrize("trouble", ["closed", "mute", "standby"])
async def test_the_second_address_takes_over(plant, call, monkeypatch, trouble):
    monkeypatch.setattr(outstation, "FIRST_TRY_S", 0.1)
    if trouble == "closed":
        plant.stop()
    plant.silent = trouble == "mute"
    plant.on_interrogation = lambda item: plant.reply(item, ACT_CON | NEGATIVE)
    async with Plant({1: 31.0}) as other:
        rig = await call(plant, second_port=other.port)
        assert rig.details[-1] == f"connected by its second address, {HOST}:{other.port}"
        await rig.reads("p", 31)
        assert await rig.write("p_limit", 5) is None
        assert (other.last(20), plant.commands) == (5, [])
        if trouble == "closed":
            await plant.start()
        plant.silent, plant.on_interrogation = False, plant.report_all
    await rig.reads("p", 30)


@pytest.mark.parametrize("cause", [ACT_CON | NEGATIVE, 44 | NEGATIVE, 45])
async def test_a_refused_interrogation_is_a_link_that_is_not_up(plant, call, quick, cause):
    def refuse(item):
        plant.reply(item, cause)
        plant.report(1, 30.0)

    plant.on_interrogation = refuse
    rig = await call(plant, up=False)
    await until(lambda: plant.interrogations > 2)
    assert (rig.links, rig.readings, rig.surveys) == ([False], {}, [])
    assert rig.details[0].startswith("interrogation refused")
    plant.on_interrogation = plant.report_all
    await until(lambda: rig.surveys)
    assert rig.links == [False, True]


async def test_a_link_that_is_up_outlasts_one_refusal_and_not_two(plant, call, quick):
    rig = await call(plant, interrogation_s=0.02)
    refusals = [1]
    plant.on_interrogation = lambda item: (
        plant.reply(item, ACT_CON | NEGATIVE)
        if refusals and refusals.pop()
        else plant.report_all(item)
    )
    await until(lambda: plant.interrogations > 5)
    assert (refusals, rig.links) == ([], [True])
    refusals += [1, 1]
    await until(lambda: rig.links == [True, False, True])


async def test_a_plant_can_be_left_uninterrogated(plant, call, quick):
    rig = await call(plant, interrogate=False)
    plant.report(1, 31.0)
    await rig.reads("p", 31)
    await until(lambda: rig.surveys)
    assert plant.interrogations == 0


@pytest.mark.parametrize("sends_data", [True, False])
async def test_an_interrogation_that_never_ends_is_surveyed_anyway(plant, call, quick, sends_data):
    def endless(item):
        plant.reply(item, ACT_CON)
        if sends_data:
            plant.report(70, 9.0, cause=INTERROGATED)

    plant.on_interrogation = endless
    rig = await call(plant, ECHOED, interrogation_timeout_s=60 if sends_data else 0.05)
    await until(lambda: rig.surveys == [{"p_limit": 9} if sends_data else {}])


async def test_asking_for_an_activations_echo_does_not_excuse_a_dead_path(
    plant, call, quick, monkeypatch
):
    monkeypatch.setattr(commands, "ECHO_GRACE_S", 0.01)
    rig = await call(plant, ECHOED, silence_s=0.3, command_timeout_s=2)
    await until(lambda: rig.surveys)
    plant.wire.transport.pause_reading()
    assert "no acknowledgement" in str(await rig.write("p_limit", 0, urgent=True))


async def test_an_rtu_may_answer_nothing_while_it_prepares_an_interrogation(plant, call):
    def slowly(item):
        plant.wire.transport.pause_reading()
        asyncio.get_running_loop().call_later(0.5, answer, item)

    def answer(item):
        plant.wire.transport.resume_reading()
        plant.wire.acknowledge()
        plant.report_all(item)

    plant.on_interrogation, plant.acknowledging = slowly, False
    rig = await call(plant, t1=0.2, silence_s=0.2)
    await rig.reads("p", 30)
    assert (rig.links, len(plant.wires)) == ([True], 1)


async def test_an_rtu_that_answers_tests_may_acknowledge_after_our_t1(plant, call):
    rig = await call(plant, t1=0.3, silence_s=0.2)
    await rig.reads("p", 30)
    plant.wire.acknowledging, plant.on_command = False, lambda item: None
    outcome = rig.write("p_limit", 1)
    await until(lambda: plant.wire.functions.count(TESTFR) >= 5)
    plant.confirm(plant.commands[0])
    assert (await outcome, rig.links) == (None, [True])


async def test_an_echo_confirms_where_no_act_con_comes(plant, call, quick):
    plant.points[70] = 50.0
    plant.on_command = lambda item: item.value != plant.points[70] and plant.report(70, item.value)
    rig = await call(plant, ECHOED, command_timeout_s=1)
    await until(lambda: rig.surveys)
    for value in (50, 12, 12, 0):
        assert await rig.write("p_limit", value) is None
    assert rig.read[-1] == {"p_limit": 0}


async def test_an_echo_from_before_the_command_confirms_nothing(plant, call, quick):
    plant.points[70] = 12.0
    rig = await call(plant, ECHOED, command_timeout_s=0.2)
    await until(lambda: rig.surveys)
    plant.wire.silent = True
    outcome = rig.write("p_limit", 12)
    plant.report(70, 12.0)
    assert await outcome == "no confirmation within 0.2 s"


async def test_a_refusal_outranks_the_echo_that_came_before_it(plant, call):
    plant.points[70] = 50.0
    plant.on_command = lambda item: (plant.report(70, 12.0), plant.reply(item, ACT_CON | NEGATIVE))
    rig = await call(plant, ECHOED)
    await until(lambda: rig.surveys)
    assert await rig.write("p_limit", 12) == "the plant refused it"


async def test_with_confirmation_by_echo_an_act_con_is_not_enough(plant, call, quick):
    plant.points[70] = 50.0
    rig = await call(plant, ECHOED, confirmation="echo", command_timeout_s=0.2)
    assert await rig.write("p_limit", 12) == "no echo of it within 0.2 s"
    plant.on_command = lambda item: (plant.confirm(item), plant.report(70, item.value))
    assert await rig.write("p_limit", 12) is None


async def test_an_act_term_alone_confirms(plant, call):
    plant.on_command = lambda item: plant.reply(item, ACT_TERM)
    rig = await call(plant)
    assert [await rig.write("srap_fast", value) for value in (1, 0, 0)] == [None] * 3


async def test_local_time_with_no_summer_bit(plant, call):
    rig = await call(plant, time_zone="Europe/Madrid")
    await rig.reads("p", 30)
    at = datetime(datetime.now(UTC).year + 1, 7, 1, 12, tzinfo=ZoneInfo("Europe/Madrid"))
    plant.wire.send(unit(36, SPONTANEOUS, 1, real(31) + tag(at)))
    assert (await rig.reads("p", 31)).time_us == at.timestamp() * 1e6


@pytest.mark.parametrize("ours_from", [0, 1])
async def test_frames_numbered_from_1(plant, call, ours_from):
    plant.numbers_from = 1, ours_from
    rig = await call(plant)
    await rig.reads("p", 30)
    assert [await rig.write("p_limit", value) for value in range(20)] == [None] * 20
    assert (rig.links, len(plant.wires)) == ([True], 1)


async def test_object_address_0(plant, call):
    plant.points[0] = 7.0
    point = {"address": 0, "type": "float"}
    rig = await call(plant, {"p": point, "p_limit": point | {"echo": 0}})
    await until(lambda: rig.surveys == [{"p_limit": 7}])
    assert (await rig.write("p_limit", 5), plant.last(0)) == (None, 5)
    assert rig.readings["p"].value == 7


async def test_a_setpoints_qualifier_has_seven_bits(plant, call):
    rig = await call(plant, {"p_limit": {"address": 20, "type": "float", "qualifier": 127}})
    assert await rig.write("p_limit", 5) is None
    assert plant.commands[0].element == real(5, 127)


@pytest.mark.parametrize("before", [True, False])
async def test_buffered_events_never_replace_a_present_value(plant, call, before):
    def backlog():
        for age_s in (600, 500, 400):
            plant.wire.send(event(0, age_s))
            plant.wire.send(event(0, age_s, address=70))

    plant.points[70] = 50.0
    steps = [lambda _: backlog(), plant.report_all]
    plant.on_interrogation = lambda item: [step(item) for step in steps[:: 1 if before else -1]]
    rig = await call(plant, ECHOED)
    await until(lambda: rig.surveys)
    plant.wire.send(event(31))
    await rig.reads("p", 31)
    assert (rig.history, rig.echoes) == ([30, 31], [("p_limit", 50)])


async def test_a_buffered_event_from_a_fast_clock_does_not_stay(plant, call, quick):
    rig = await call(plant)
    await rig.reads("p", 30)
    plant.points[1] = 31.0
    plant.wire.send(event(0, 600 - 3600))
    await rig.reads("p", 31)


async def test_an_rtu_whose_clock_is_slow_does_not_stand_still(plant, call, quick, monkeypatch):
    monkeypatch.setattr(buffered, "_STEADY_FOR_US", 1000)
    rig = await call(plant)
    await rig.reads("p", 30)
    plant.points[1] = 31.0
    plant.wire.send(event(31, 600))
    assert not (await rig.reads("p", 31)).tagged
    plant.wire.send(event(32, 600))
    assert (await rig.reads("p", 32)).tagged
    plant.wire.send(event(0, 1200))
    plant.wire.send(event(33, 600))
    await rig.reads("p", 33)
    assert 0 not in rig.history


async def test_a_check_asks_an_rtu_that_gives_echoes_only_when_interrogated(plant, call, quick):
    plant.points[70] = 50.0
    rig = await call(plant, ECHOED)
    await until(lambda: rig.surveys)
    plant.points[70] = 0.0
    rig.client.check()
    await until(lambda: rig.read == [{Signal.P_LIMIT: 50}, {Signal.P_LIMIT: 0}])
