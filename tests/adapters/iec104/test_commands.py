"""Commands to a plant, and what counts as their confirmation, over real sockets."""

import asyncio

import pytest

from ccgd.adapters.iec104 import commands
from ccgd.adapters.vocabulary import INVALID
from tests.support.iec104 import ACT, ACT_CON, ACT_TERM, DEACT, NEGATIVE, TESTFR, is_select
from tests.support.tools import until

pytestmark = pytest.mark.asyncio(loop_factories=["uvloop"])

ECHOED = {"p_limit": {"address": 20, "type": "float", "scale": 0.001, "echo": 70}}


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
    signals = {
        kind: {"address": type_id, "type": kind, "scale": 2, "qualifier": 3}
        for kind, (type_id, _, _) in cases.items()
    }
    rig = await call(plant, signals, time_tags=time_tags)
    outcomes = [rig.write(kind, value) for kind, (_, value, _) in cases.items()]
    assert await asyncio.gather(*outcomes) == [None] * 5
    for item, (type_id, _, body) in zip(plant.commands, cases.values(), strict=True):
        assert (item.type_id, item.address) == (type_id + 13 * time_tags, type_id)
        assert item.element[: len(item.element) - 7 * time_tags] == body


async def test_a_value_that_does_not_fit_is_never_sent(plant, call):
    rig = await call(plant)
    assert "does not fit" in await rig.write("p_limit", 1e39)
    assert rig.client.misfit("srad", 1) == "the profile has no srad"
    assert await rig.write("p_limit", 1) is None
    assert len(plant.commands) == 1


async def test_selects_take_turns_with_urgent_ones_first(plant, call):
    signals = {str(address): {"address": address, "type": "single"} for address in (1, 2, 3)}
    rig = await call(plant, signals, select=True)
    outcomes = [rig.write("1", 1), rig.write("2", 1), rig.write("3", 1, urgent=True)]
    assert await asyncio.gather(*outcomes) == [None] * 3
    sent = [(item.address, is_select(item)) for item in plant.commands]
    assert sent == [(address, select) for address in (1, 3, 2) for select in (True, False)]


async def test_a_refused_select_is_not_executed(plant, call):
    plant.on_command = lambda item: plant.reply(item, ACT_CON | NEGATIVE)
    rig = await call(plant, select=True)
    assert await rig.write("srap_fast", 1) == "the plant refused its select"
    await barrier(plant, rig)
    assert len(plant.commands) == 1


@pytest.mark.parametrize("select", [False, True])
async def test_an_unanswered_setpoint_does_not_hold_an_activation(plant, call, select, monkeypatch):
    monkeypatch.setattr(commands, "GIVE_WAY_S", 0.02)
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


async def test_an_echo_that_keeps_differing_means_the_order_was_forgotten(plant, call):
    plant.points[70] = 0.0
    rig = await call(plant, ECHOED, echo_grace_s=0.05)
    await until(lambda: rig.echoes == [("p_limit", 0)])
    plant.on_command = lambda item: (plant.report(70, item.value), plant.confirm(item))
    assert await rig.write("p_limit", 12.3) is None
    plant.report(70, 12_300.0)
    plant.report(70, 0.0, INVALID)
    await asyncio.sleep(0.1)
    assert not rig.forgotten
    plant.report(70, 50_000.0)
    await until(lambda: rig.forgotten == [("p_limit", "its echo is 50, not 12.3")])
    assert [value for _, value in rig.echoes] == pytest.approx([0, 12.3, 0, 50])
