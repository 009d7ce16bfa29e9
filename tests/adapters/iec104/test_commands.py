"""Commands to a plant, and what counts as their confirmation, over real sockets."""

import asyncio
import random
from functools import partial

import pytest

from ccgd.adapters.iec104 import commands
from ccgd.adapters.vocabulary import INVALID
from ccgd.signals import PLANT_COMMANDS, Signal
from tests.support.iec104 import ACT, ACT_CON, ACT_TERM, DEACT, NEGATIVE, TESTFR, is_select
from tests.support.tools import until

pytestmark = pytest.mark.asyncio(loop_factories=["uvloop"])

ECHOED = {"p_limit": {"address": 20, "type": "float", "scale": 0.001, "echo": 70}}
SWITCHES = {
    name: {"address": address, "type": "single"}
    for address, name in enumerate(("test_mode", "srap_predisposition", "srap_fast"), 1)
}


def ignore(item):
    pass


async def barrier(plant, rig):
    """Returns once the client has read all that the plant has sent."""
    value = plant.points[1] + 1
    plant.report(1, value)
    await rig.reads("p", value)


@pytest.mark.parametrize("time_tags", [False, True])
async def test_each_type_goes_out_in_the_order_asked(plant, call, time_tags):
    cases = {
        "single": (45, 1, b"\x0d"),
        "double": (46, 0, b"\x0d"),
        "normalised": (48, -1, b"\x00\xc0\x03"),
        "scaled": (49, 600, b"\x2c\x01\x03"),
        "float": (50, 3, b"\x00\x00\xc0\x3f\x03"),
    }
    names = dict(zip(cases, PLANT_COMMANDS, strict=False))
    signals = {
        names[kind]: {"address": type_id, "type": kind, "scale": 2, "qualifier": 3}
        for kind, (type_id, _, _) in cases.items()
    }
    rig = await call(plant, signals, time_tags=time_tags)
    outcomes = [rig.write(names[kind], value) for kind, (_, value, _) in cases.items()]
    assert await asyncio.gather(*outcomes) == [None] * 5
    for item, (type_id, _, body) in zip(plant.commands, cases.values(), strict=True):
        assert (item.type_id, item.address) == (type_id + 13 * time_tags, type_id)
        assert item.element[: len(item.element) - 7 * time_tags] == body


async def test_a_value_that_does_not_fit_is_never_sent(plant, call):
    rig = await call(plant)
    assert "does not fit" in await rig.write("p_limit", 1e39)
    assert str(rig.client.misfit(Signal.SRAD, 1)) == "the profile has no srad"
    assert await rig.write("p_limit", 1) is None
    assert len(plant.commands) == 1


async def test_selects_take_turns_with_urgent_ones_first(plant, call):
    rig = await call(plant, SWITCHES, select=True)
    outcomes = [rig.write(name, 1, urgent=name == "srap_fast") for name in SWITCHES]
    assert await asyncio.gather(*outcomes) == [None] * 3
    sent = [(item.address, is_select(item)) for item in plant.commands]
    assert sent == [(address, select) for address in (1, 3, 2) for select in (True, False)]


async def test_a_refused_select_is_not_executed(plant, call):
    plant.on_command = lambda item: plant.reply(item, ACT_CON | NEGATIVE)
    rig = await call(plant, select=True)
    assert await rig.write("srap_fast", 1) == "the plant refused its select"
    await barrier(plant, rig)
    assert len(plant.commands) == 1
    assert rig.failures[0].refused
    assert not rig.sent


@pytest.mark.parametrize("select", [False, True])
@pytest.mark.parametrize("silent", [{1}, {2}, {1, 2}])
async def test_unanswered_urgent_commands_do_not_hold_an_activation(
    plant, call, select, silent, monkeypatch
):
    monkeypatch.setattr(commands, "TURN_S", 60)
    monkeypatch.setattr(commands, "GIVE_WAY_S", 0.05)
    plant.on_command = lambda item: item.address in silent or plant.confirm(item)
    rig = await call(plant, SWITCHES, select=select, command_timeout_s=60)
    *earlier, activation = [rig.write(name, 1, urgent=True) for name in SWITCHES]
    assert await asyncio.wait_for(activation, 10) is None
    plant.on_command = plant.confirm
    for item in [item for item in plant.commands if item.address in silent]:
        plant.confirm(item)
    assert await asyncio.gather(*earlier) == [None, None]
    assert sorted(rig.sent) == sorted(SWITCHES)


async def test_a_selection_that_was_taken_in_silence_is_deactivated(plant, call, monkeypatch):
    monkeypatch.setattr(commands, "TURN_S", 0.02)
    plant.on_command = lambda item: item.address == 1 or plant.reply(item, ACT_CON | NEGATIVE)
    rig = await call(plant, SWITCHES, select=True, command_timeout_s=60)
    outcomes = [rig.write(name, 1, urgent=True) for name in ("test_mode", "srap_fast")]
    assert await asyncio.gather(*outcomes) == [
        "it gave way to an urgent order",
        "the plant refused its select",
    ]
    await until(lambda: [item.cause for item in plant.commands] == [ACT, ACT, DEACT])


async def test_a_withdrawn_write_that_has_not_left_never_does(plant, call):
    plant.on_command = ignore
    rig = await call(plant, select=True, command_timeout_s=60)
    outcomes = [rig.write("p_limit", 1), rig.write("srap_fast", 0)]
    rig.client.withdraw(Signal.SRAP_FAST)
    rig.client.withdraw(Signal.P_LIMIT)
    assert await asyncio.gather(*outcomes) == ["a later value replaced it"] * 2
    await until(lambda: len(plant.commands) == 2)
    plant.confirm(plant.commands[0])
    await barrier(plant, rig)
    assert [(item.address, item.cause) for item in plant.commands] == [(20, ACT), (20, DEACT)]
    assert not rig.sent


async def test_a_withdrawn_write_that_has_left_ends_soon(plant, call):
    plant.on_command = ignore
    rig = await call(plant, command_timeout_s=60)
    outcome = rig.write("srap_fast", 0)
    assert rig.sent == ["srap_fast"]
    rig.client.withdraw(Signal.SRAP_FAST)
    assert await asyncio.wait_for(outcome, 10) == "a later value replaced it"
    assert not rig.failures[0].refused


@pytest.mark.parametrize("select", [False, True])
async def test_an_unanswered_setpoint_does_not_hold_an_activation(plant, call, select, monkeypatch):
    monkeypatch.setattr(commands, "TURN_S", 0.02)
    plant.on_command = lambda item: item.address == 10 and plant.confirm(item)
    rig = await call(plant, select=select, command_timeout_s=60)
    setpoint = rig.write("p_limit", 1)
    assert await asyncio.wait_for(rig.write("srap_fast", 1, urgent=True), 10) is None
    causes = [item.cause for item in plant.commands if item.address == 20]
    assert causes == ([ACT, DEACT] if select else [ACT])
    assert setpoint.done() == select


async def test_a_late_confirmation_is_not_taken_for_the_next_commands(plant, call):
    plant.on_command = ignore
    rig = await call(plant, command_timeout_s=0.3)
    assert await rig.write("srap_fast", 1) == "no confirmation within 0.3 s"
    assert await rig.write("srap_fast", 0) is not None
    outcome = rig.write("srap_fast", 1)
    await until(lambda: len(plant.commands) == 3)
    for late in plant.commands[:2]:
        plant.confirm(late)
    assert await outcome == "no confirmation within 0.3 s"
    plant.on_command = plant.confirm
    assert await rig.write("srap_fast", 1) is None
    assert rig.links == [True]


async def test_a_stale_termination_is_not_taken_for_the_next_commands(plant, call):
    plant.on_command = lambda item: plant.reply(item, ACT_CON)
    rig = await call(plant, confirmation="act_term", command_timeout_s=0.3)
    assert await rig.write("p_limit", 1) == "no ACT_TERM within 0.3 s"
    outcome = rig.write("p_limit", 2)
    await until(lambda: len(plant.commands) == 2)
    plant.reply(plant.commands[0], ACT_TERM)
    plant.reply(plant.commands[1], ACT_TERM | NEGATIVE)
    assert await outcome == "the plant could not carry it out"


async def test_a_negative_termination_undoes_only_the_latest_value(plant, call):
    plant.on_command = lambda item: plant.reply(item, ACT_CON)
    rig = await call(plant)
    for value in (1, 2.2):
        assert await rig.write("p_limit", value) is None
    plant.reply(plant.commands[0], ACT_TERM | NEGATIVE)
    await barrier(plant, rig)
    assert not rig.forgotten
    plant.reply(plant.commands[1], ACT_TERM | NEGATIVE)
    await until(lambda: [signal for signal, _ in rig.forgotten] == ["p_limit"])


async def test_a_plant_that_denies_its_confirmation_is_believed_only_by_act_term(
    plant, call, monkeypatch
):
    monkeypatch.setattr(commands, "TERMINATION_GRACE_S", 60)
    plant.on_command = lambda item: [plant.reply(item, c) for c in (ACT_CON, ACT_TERM | NEGATIVE)]
    rig = await call(plant)
    assert await rig.write("p_limit", 1) == "the plant could not carry it out"

    monkeypatch.setattr(commands, "TERMINATION_GRACE_S", 0)
    plant.on_command = lambda item: plant.reply(item, ACT_CON)
    assert await rig.write("srap_fast", 1) is None
    plant.reply(plant.commands[-1], ACT_TERM | NEGATIVE)
    await until(lambda: rig.forgotten)
    for signal in ("p_limit", "srap_fast"):
        sent = len(plant.commands)
        outcome = rig.write(signal, 1)
        await until(lambda sent=sent: len(plant.commands) > sent)
        await barrier(plant, rig)
        assert not outcome.done()
        plant.reply(plant.commands[-1], ACT_TERM)
        assert await outcome is None
        assert await rig.write(signal, 0) is None


async def test_a_plant_that_sends_no_act_term_is_waited_for_once(plant, call, monkeypatch):
    plant.on_command = lambda item: plant.reply(item, ACT_CON)
    rig = await call(plant)
    assert await rig.write("p_limit", 1) is None
    monkeypatch.setattr(commands, "TERMINATION_GRACE_S", 60)
    assert await asyncio.wait_for(rig.write("srap_fast", 1), 10) is None


async def test_an_unacknowledged_command_costs_a_half_open_connection(plant, call):
    rig = await call(plant, silence_s=0.3, k=1, command_timeout_s=60, t1=60)
    await rig.reads("p", 30)
    plant.wire.silent = True
    outcomes = [rig.write("srap_fast", 1), rig.write("p_limit", 1)]
    assert all("no acknowledgement" in failure for failure in await asyncio.gather(*outcomes))
    await until(lambda: rig.links == [True, False, True])
    assert await rig.write("srap_fast", 0) is None
    assert [item.value for item in plant.commands] == [0]


async def test_a_slow_plant_that_answers_test_frames_keeps_its_connection(plant, call):
    rig = await call(plant, silence_s=0.3)
    await rig.reads("p", 30)
    plant.wire.acknowledging = False
    plant.on_command = ignore
    outcome = rig.write("srap_fast", 1)
    await until(lambda: plant.wire.functions.count(TESTFR) == 3)
    plant.confirm(plant.commands[0])
    assert await outcome is None
    assert rig.links == [True]


async def test_a_write_that_timed_out_behind_the_window_is_never_sent(plant, call):
    rig = await call(plant, k=1, command_timeout_s=0.05)
    await rig.reads("p", 30)
    plant.wire.acknowledging = False
    _, failure = await asyncio.gather(rig.write("srap_fast", 1), rig.write("p_limit", 1))
    assert failure == "no confirmation within 0.05 s"
    await until(lambda: plant.commands)
    plant.wire.acknowledge()
    await barrier(plant, rig)
    assert [item.address for item in plant.commands] == [10]


async def test_a_good_echo_is_read_back_as_it_was_written(plant, call):
    plant.points[70] = 0.0
    rig = await call(plant, ECHOED, echo_grace_s=60)
    await until(lambda: rig.surveys == [{"p_limit": 0}])
    plant.on_command = lambda item: (plant.report(70, item.value), plant.confirm(item))
    assert await rig.write("p_limit", 12.3456789) is None
    assert rig.read == [{"p_limit": 12.3456789}]
    plant.report(70, 0.0, INVALID)
    plant.report(70, 50_000.0)
    await until(lambda: len(rig.echoes) == 4)
    rig.client.check()
    await until(lambda: rig.read[1:] == [{}])


async def test_an_echo_that_does_not_follow_is_read_back_after_its_grace(plant, call):
    plant.points[70] = 50_000.0
    rig = await call(plant, ECHOED, echo_grace_s=0.05)
    await until(lambda: rig.surveys)
    assert await rig.write("p_limit", 12.3) is None
    assert not rig.read
    await until(lambda: rig.read == [{"p_limit": 50}])
    assert not rig.forgotten


@pytest.mark.parametrize("seed", range(4))
async def test_whatever_a_plant_does_each_write_ends_once_and_truthfully(
    plant, call, monkeypatch, seed
):
    for name in ("TURN_S", "GIVE_WAY_S", "WITHDRAWAL_S", "TERMINATION_GRACE_S", "ECHO_GRACE_S"):
        monkeypatch.setattr(commands, name, 0.004)
    chance, confirmed = random.Random(seed), set()

    def erratic(item):
        if item.cause != ACT or (luck := chance.random()) < 0.2:
            return
        if luck < 0.21:
            plant.wire.close()
        elif luck < 0.4:
            plant.reply(item, ACT_CON | NEGATIVE)
        else:
            confirmed.update([] if is_select(item) else [item.value])
            plant.confirm(item)

    async def keep_writing(rig, signal, values):
        for value in values:
            sent, outcome = [], asyncio.get_running_loop().create_future()
            urgent = chance.random() < 0.5
            rig.client.write(signal, value, outcome.set_result, urgent, partial(sent.append, 1))
            assert not outcome.done()
            if chance.random() < 0.3:
                rig.client.withdraw(signal)
            failure = await outcome
            assert len(sent) <= 1
            assert failure or (sent and value in confirmed)
            assert not (failure and failure.refused and value in confirmed)
            left.update(sent and [value])
            rig.client.hurry()
            await asyncio.sleep(0.002)

    plant.on_command, left, writers = erratic, set(), []
    names = (Signal.P_LIMIT, Signal.U_SETPOINT, Signal.Q_SETPOINT)
    for station in (1, 2):
        signals = {name: {"address": 20 + n, "type": "float"} for n, name in enumerate(names)}
        rig = await call(
            plant, signals, common_address=station, select=seed % 2, command_timeout_s=0.03
        )
        for name in names:
            first = 100 * len(writers)
            writers.append(keep_writing(rig, name, range(first, first + 15)))
    await asyncio.gather(*writers)
    assert confirmed
    assert {item.value for item in plant.commands if not is_select(item)} <= left
