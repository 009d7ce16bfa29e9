"""A centre's commands and other requests, over real sockets."""

import asyncio
import math
import time
from datetime import UTC, datetime

import pytest

from ccgd.adapters.iec104.timetag import read_tag
from ccgd.adapters.vocabulary import Refusal
from ccgd.utc import now_us
from tests.support.iec104 import (
    ACT,
    ACT_CON,
    ACT_TERM,
    DEACT,
    DEACT_CON,
    NEGATIVE,
    REQUESTED,
    STOPDT,
    STOPDT_CON,
    TEST,
    answer,
    command,
    place,
    real,
    tag,
    unit,
)
from tests.support.tools import until

pytestmark = pytest.mark.asyncio(loop_factories=["uvloop"])

NOON = datetime(2026, 7, 1, 12, 0, 1, 500_000, tzinfo=UTC)
NOON_US = int(NOON.timestamp() * 1e6)


@pytest.mark.parametrize(
    ("data", "value", "tag_us"),
    [
        (command(10, True), 1, None),
        (unit(46, ACT, 10, b"\x01"), 0, None),
        (command(20, -7.5), -7.5, None),
        (command(10, False, time_tag=tag(NOON)), 0, NOON_US),
        (unit(59, ACT, 10, b"\x0e" + tag(NOON)), 1, NOON_US),
        (command(20, math.inf, time_tag=tag(NOON)), math.inf, NOON_US),
    ],
)
async def test_a_command_is_stamped_passed_on_and_mirrored(serve, data, value, tag_us):
    rig = await serve()
    centre = await rig.centre()
    data = data[:3] + b"\x2a" + data[4:]  # An originator address.
    before = now_us(), time.monotonic()
    await centre.ask(data)
    await until(lambda: centre.items[-1].cause == ACT_TERM)
    assert [i.data for i in centre.items[-2:]] == [answer(data, ACT_CON), answer(data, ACT_TERM)]
    (got,) = rig.executed
    assert (got.value, got.tag_us, got.tag_invalid) == (value, tag_us, False)
    assert before[0] <= got.arrived_us <= now_us()
    assert before[1] <= got.arrived_s <= time.monotonic()


async def test_an_invalid_time_tag_is_left_to_the_gateway(serve):
    rig = await serve()
    centre = await rig.centre()
    for time_tag in (tag(NOON, invalid=True), bytes(7)):
        assert await centre.accepts(10, True, time_tag=time_tag)
        assert (rig.executed[-1].tag_us, rig.executed[-1].tag_invalid) == (None, True)


TWO_SETPOINTS = b"\x32\x02\x06\x00\x01\x00" + 2 * (place(20) + real(1))
REFUSED = [
    (command(99, True), 47, "unknown address"),
    (command(1, 1.0), 47, "does not fit"),
    (command(20, True), 47, "does not fit"),
    (command(10, 1.0), 47, "does not fit"),
    (unit(49, ACT, 20, bytes(3)), 44, "unknown type"),
    (unit(200, ACT, 20, b"abc"), 44, "unknown type"),
    (unit(13, 3, 1, real(1)), 44, "unknown type"),
    (command(10, True, cause=3), 45, "unknown cause"),
    (command(10, True, cause=ACT | NEGATIVE), 45, "unknown cause"),
    (command(10, True, station=2), 46, "common address"),
    (command(10, True, station=0xFFFF), 46, "common address"),
    (command(10, True, cause=ACT | TEST), ACT_CON | TEST, "test bit"),
    (unit(46, ACT, 10, b"\x00"), ACT_CON, "neither off nor on"),
    (unit(46, ACT, 10, b"\x03"), ACT_CON, "neither off nor on"),
    (TWO_SETPOINTS, ACT_CON, "2 objects"),
    (command(10, True, cause=DEACT), DEACT_CON, "no select"),
    (unit(100, ACT, 0, b"\x15"), ACT_CON, "no such group"),
    (unit(100, ACT, 5, b"\x14"), 47, "address 0"),
    (unit(102, REQUESTED, 10), 47, "unknown address"),
]


async def test_refusals_carry_the_standards_cause_and_are_recorded(serve):
    rig = await serve()
    centre = await rig.centre()
    for count, (data, cause, reason) in enumerate(REFUSED, 1):
        assert (await centre.ask(data)).data == answer(data, cause | NEGATIVE)
        assert len(rig.refusals) == count
        assert reason in rig.refusals[-1][2]
    assert rig.refusals[0][:2] == (99, 1)
    assert not rig.executed
    assert await centre.order(10, True)


@pytest.mark.parametrize("stopped", ["never started", "by STOPDT", "by another"])
async def test_a_stopped_connection_that_sends_data_is_closed(serve, stopped):
    rig = await serve()
    centre = await rig.centre(start=stopped != "never started")
    if stopped != "never started":
        await centre.interrogate()
    if stopped == "by STOPDT":
        centre.control(STOPDT)
        await until(lambda: STOPDT_CON in centre.functions)
    other = await rig.centre(start=stopped == "by another")
    frames = centre.frames
    centre.send(command(20, 1.0))
    await until(lambda: centre.closed)
    assert (centre.frames, rig.executed, other.closed) == (frames, [], False)
    assert rig.refusals == [(20, 1, "sent before STARTDT")]


@pytest.mark.parametrize("qualifier", [0, 32, 127])
async def test_a_setpoint_may_have_any_qualifier(serve, qualifier):
    rig = await serve(require_select=True)
    centre = await rig.centre()
    for select in (0x80, 0):
        data = unit(50, ACT, 20, real(5, qualifier | select))
        assert (await centre.ask(data)).data == answer(data, ACT_CON)
    assert [each.value for each in rig.executed] == [5]


async def test_a_select_does_nothing_and_must_match_its_execute(serve):
    rig = await serve()
    centre = await rig.centre()
    assert await centre.accepts(20, 5.0, select=True)
    assert not await centre.accepts(20, 6.0)
    assert await centre.accepts(10, True, select=True)
    assert (await centre.ask(unit(46, ACT, 10, b"\x02"))).negative
    assert not rig.executed
    assert await centre.accepts(20, 5.0, select=True, time_tag=tag(NOON))
    assert await centre.order(20, 5.0, time_tag=tag(NOON.replace(second=2)))
    assert len(rig.executed) == 1


async def test_an_execute_after_an_expired_select_is_not_a_direct_one(serve):
    rig = await serve(select_timeout_s=0.02)
    centre = await rig.centre()
    assert await centre.accepts(10, True, select=True)
    await asyncio.sleep(0.05)
    assert not await centre.accepts(10, True)
    assert not rig.executed
    assert "expired" in rig.refusals[0][2]


async def test_an_expired_select_does_not_bar_a_different_command(serve):
    rig = await serve(select_timeout_s=0.02)
    centre = await rig.centre()
    assert await centre.accepts(10, False, select=True)
    await asyncio.sleep(0.05)
    assert await centre.order(10, True)


async def test_a_required_select_is_used_once_on_its_own_connection(serve):
    rig = await serve(require_select=True)
    centre = await rig.centre()
    assert not await centre.accepts(10, True)
    assert await centre.accepts(10, True, select=True)
    assert (await centre.ask(command(10, True, True, cause=DEACT))).outcome == (DEACT_CON, True)
    assert not await centre.accepts(10, True)
    rig.select_refusal = Refusal.NOT_ALLOWED
    assert not await centre.accepts(10, True, select=True)
    assert not await centre.accepts(10, True)
    rig.select_refusal = None
    assert await centre.accepts(10, True, select=True)
    other = await rig.centre()
    assert not await other.accepts(10, True)
    assert await other.accepts(10, True, select=True)
    assert await other.order(10, True)
    assert not await other.accepts(10, True)
    assert len(rig.executed) == 1


@pytest.mark.parametrize("former", ["stopped", "closed", "deaf"])
async def test_a_termination_goes_once_on_the_connection_that_took_over(serve, former):
    rig = await serve()
    rig.answering = False
    first, second = await rig.centre(), await rig.centre(start=False)
    await first.interrogate()
    first.send(command(20, 1.0))
    await until(lambda: rig.executed)
    reply = rig.executed[0].reply
    reply.accept()
    await until(lambda: first.items[-1].address == 20)
    if former == "stopped":
        await second.start()
    elif former == "closed":
        first.close()
        await until(lambda: rig.links == [True, False])
    first.silent = True
    reply.finish(True)
    await second.start()
    await second.interrogate()
    assert [item.outcome for item in second.items if item.address == 20] == [(ACT_TERM, True)]
    third = await rig.centre()
    await third.interrogate()
    assert not [item for item in third.items if item.address == 20]


async def test_a_termination_never_goes_ahead_of_its_confirmation(serve):
    rig = await serve()
    rig.answering = False
    first = await rig.centre()
    first.send(command(20, 1.0))
    await until(lambda: rig.executed)
    second = await rig.centre()
    rig.executed[0].reply.accept()
    rig.executed[0].reply.finish(False)
    await second.interrogate()
    replies = [item.outcome for item in second.items if item.address == 20]
    assert replies == [(ACT_CON, True), (ACT_TERM, False)]


async def test_read_test_and_clock_requests_are_answered(serve):
    rig = await serve()
    centre = await rig.centre()
    rig.publish(1, 42.5)
    centre.send(unit(102, REQUESTED, 1))
    read = await until(lambda: [item for item in centre.items if item.cause == REQUESTED])
    assert [(item.type_id, item.value) for item in read] == [(13, 42.5)]
    for data in (unit(104, ACT, 0, b"\xaa\x55"), unit(107, ACT, 0, b"\x07\x00" + tag(NOON))):
        assert (await centre.ask(data)).data == answer(data, ACT_CON)
    reply = await centre.ask(unit(103, ACT, 0, tag(NOON.replace(year=2001)), station=0xFFFF))
    assert reply.data[:6] == b"\x67\x01\x07\x00\x01\x00"
    assert abs(read_tag(reply.element, "UTC") - now_us()) < 10e6
    assert not rig.refusals
