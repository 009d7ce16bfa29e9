"""What a station sends, keeps and survives, over real sockets."""

import asyncio
import socket

import pytest

from ccgd.adapters.iec104 import station
from ccgd.adapters.vocabulary import INVALID, OVERFLOW, PointKind, Reading, Refusal
from tests.support.iec104 import (
    ACT,
    ACT_CON,
    ACT_TERM,
    DEACT,
    DEACT_CON,
    INTERROGATED,
    STOPDT,
    STOPDT_CON,
    TESTFR,
    command,
    unit,
)
from tests.support.tools import HOST, until

INTERROGATION = unit(100, ACT, 0, b"\x14")
FLEET = {
    10: PointKind.SWITCH,
    **{a: (PointKind.MEASUREMENT, PointKind.STATE)[a % 3 == 0] for a in range(100, 30_100)},
}


async def test_initialisation_is_announced_until_it_is_acknowledged(serve):
    rig = await serve()
    announced = []
    for acknowledging in (False, True, True):
        centre = await rig.centre(acknowledging=acknowledging)
        await centre.interrogate()
        await centre.ask(unit(104, ACT, 0, b"\xaa\x55"))
        announced.append([item.cause for item in centre.items if item.type_id == 70])
    assert announced == [[4], [4], []]


async def test_changes_go_out_tagged_and_packed(serve):
    rig = await serve(dict.fromkeys(range(1, 33), PointKind.MEASUREMENT))
    centre = await rig.centre()
    await until(lambda: centre.frames == 1)
    rig.station.publish(32, Reading(1.0, 0, 0), spontaneous=False)
    for address in range(1, 32):
        rig.publish(address, 1.0)
        rig.publish(address, address * 1e38)
    await centre.sees(31, 2**128 - 2**104, OVERFLOW)
    assert centre.frames == 3
    assert {(item.type_id, item.cause) for item in centre.items[1:]} == {(36, 3)}
    assert sorted(item.address for item in centre.items[1:]) == list(range(1, 32))


async def test_a_large_broadcast_interrogation_misses_nothing(serve):
    rig = await serve(FLEET)
    rig.station.publish(101, Reading(7.0, 0, 0), spontaneous=False)
    centre = await rig.centre()
    points = await centre.interrogate(station=0xFFFF)
    assert sorted(item.address for item in points) == list(range(100, 30_100))
    assert [(item.address, item.value) for item in points if item.quality != INVALID] == [(101, 7)]
    assert {item.data[4:6] for item in centre.items} == {b"\x01\x00"}
    assert centre.frames < 900


async def test_orders_and_events_overtake_an_interrogation_that_stays_current(serve):
    rig = await serve(FLEET)
    centre = await rig.centre(acknowledging=False)
    centre.send(INTERROGATION)
    await until(lambda: centre.frames == 12)
    for value in (1, 0, 1):
        rig.publish(30_099, value)
    centre.send(command(10, True))
    await until(lambda: rig.executed)
    stalled = len(centre.items)
    centre.acknowledging = True
    centre.acknowledge()
    await until(lambda: centre.items[-1].type_id == 100 and len(centre.items) > stalled)
    assert [item.type_id for item in centre.items[stalled:][:6]] == [45, 45, 30, 30, 30, 1]
    assert centre.values(30_099) == [1, 0, 1, 1]


async def test_room_is_kept_for_the_replies_of_an_open_order(serve):
    rig = await serve(FLEET)
    rig.answering = False
    centre = await rig.centre(acknowledging=False)
    centre.send(command(10, True))
    await until(lambda: rig.executed)
    rig.executed[0].reply.accept()
    centre.send(INTERROGATION)
    await until(lambda: centre.frames == 10)
    rig.executed[0].reply.finish(True)
    await until(lambda: (ACT_TERM, True) in [item.outcome for item in centre.items])


async def test_an_interrogation_waits_for_each_confirmation_but_is_not_starved(serve):
    rig = await serve(FLEET)
    rig.answering = False
    centre = await rig.centre()
    for data in (command(10, True), command(10, False), INTERROGATION):
        centre.send(data)
    await until(lambda: [item for item in centre.items if item.type_id == 100])

    async def frames_of_points():
        for _ in range(2):
            await centre.ask(unit(104, ACT, 0, b"\xaa\x55"))
        return len({item.data for item in centre.items if item.cause == INTERROGATED})

    assert await frames_of_points() == 0
    rig.executed[0].reply.accept()
    assert await frames_of_points() == 1
    rig.executed[1].reply.refuse(Refusal.BAD_VALUE)
    await until(lambda: centre.items[-1].outcome == (ACT_TERM, True))


async def test_an_interrogation_survives_a_reload_and_can_be_deactivated(serve):
    rig = await serve(FLEET)
    rig.publish(101, 7.0)
    centre = await rig.centre(acknowledging=False)
    centre.send(INTERROGATION)
    await until(lambda: centre.frames == 12)
    rig.station.define({101: PointKind.MEASUREMENT, 5: PointKind.VALUE})
    centre.acknowledge()
    await until(lambda: centre.items[-1].type_id == 100)
    centre.acknowledge()
    points = await centre.interrogate()
    assert [(i.address, i.value, i.quality) for i in points] == [(5, 0, INVALID), (101, 7, 0)]
    rig.station.define(FLEET)
    centre.send(INTERROGATION)
    centre.send(unit(100, DEACT, 0, b"\x14"))
    centre.acknowledging = True
    centre.acknowledge()
    await until(lambda: centre.items[-1].cause == DEACT_CON)
    await centre.ask(unit(104, ACT, 0, b"\xaa\x55"))
    assert centre.items[-2].cause != INTERROGATED


@pytest.mark.parametrize("parting", ["closes", "switches over"])
async def test_unacknowledged_events_are_replayed_in_order(serve, parting):
    rig = await serve()
    first = await rig.centre()
    rig.publish(2, 1.0)
    await first.sees(2, 1)
    first.acknowledging = False
    rig.publish(2, 2.0)
    rig.publish(3, 1.0)
    rig.publish(1, 10.0)
    await first.sees(1, 10)
    if parting == "closes":
        first.close()
        await until(lambda: rig.links == [True, False])
    rig.publish(2, 3.0)
    second = await rig.centre()
    await second.sees(1, 10)
    assert [(i.address, i.value) for i in second.items] == [(2, 2), (3, 1), (2, 3), (1, 10)]
    if parting == "switches over":
        assert rig.links == [True]
        assert not first.closed
        rig.publish(2, 4.0)
        await second.sees(2, 4)
        assert 4 not in first.values(2)


async def test_a_stop_waits_for_the_last_acknowledgement(serve):
    rig = await serve()
    centre = await rig.centre(acknowledging=False)
    rig.publish(2, 1.0)
    await centre.sees(2, 1)
    centre.control(STOPDT)
    centre.control(TESTFR)
    await until(lambda: len(centre.functions) == 2)
    assert STOPDT_CON not in centre.functions
    rig.publish(2, 2.0)
    centre.acknowledge()
    await until(lambda: STOPDT_CON in centre.functions)
    assert (centre.values(2), rig.links) == ([1], [True, False])
    await centre.start()
    await centre.sees(2, 2)
    assert centre.values(2) == [1, 2]


async def test_an_overflow_drops_the_oldest_but_no_final_state(serve):
    rig = await serve(event_buffer=5)
    rig.publish(3, 1.0)
    for value in range(20):
        rig.publish(2, value)
        rig.publish(1, value)
    assert rig.overflows == [True]
    centre = await rig.centre()
    await centre.sees(3, 1)
    await centre.sees(1, 19)
    await until(lambda: rig.overflows == [True, False])
    assert centre.values(2) == [16, 17, 18, 19, 19]
    assert centre.values(1) == [19]


async def test_events_of_a_removed_point_are_not_replayed(serve):
    rig = await serve()
    for address in (1, 2, 3):
        rig.publish(address, 1.0)
    rig.station.define({2: PointKind.STATE, 3: PointKind.STATE})
    centre = await rig.centre()
    await centre.interrogate()
    assert [item.address for item in centre.items if item.cause == 3] == [3]


async def test_a_silent_centre_is_tested_then_dropped(serve):
    rig = await serve(t1=0.3, t3=0.02)
    centre = await rig.centre()
    await until(lambda: centre.functions.count(TESTFR) > 2)
    centre.silent = True
    await until(lambda: centre.closed)
    assert rig.links == [True, False]


MALFORMED = [
    b"GET / HTTP/1.1\r\n",
    b"\x68\x02\x00\x00",
    b"\x68\xff" + bytes(255),
    b"\x68\x04\xff\x00\x00\x00",
    b"\x68\x04\x01\x00\x10\x00",  # It acknowledges frames that were never sent.
    b"\x68\x04\x00\x00\x00\x00",
    b"\x68\x0e\x08\x00\x00\x00" + command(10, True),  # Out of sequence.
    b"\x68\x0f\x00\x00\x00\x00" + command(10, True) + b"\x00",
    b"\x68\x10\x00\x00\x00\x00" + unit(103, ACT, 0, bytes(3)),
]


async def test_a_malformed_frame_costs_only_its_connection(serve):
    rig = await serve()
    centre = await rig.centre()
    for data in MALFORMED:
        other = await rig.centre(start=False)
        other.raw(data)
        await until(lambda other=other: other.closed)
    assert len(rig.strangers) == len(MALFORMED)
    assert not rig.executed
    assert await centre.order(10, True)
    assert rig.links == [True]


async def test_a_command_in_single_bytes_is_understood_and_logged(serve):
    rig = await serve()
    centre = await rig.centre(acknowledging=False)
    frame = b"\x68\x0e\x00\x00\x00\x00" + command(10, True)
    for byte in frame:
        centre.raw(bytes([byte]))
        await asyncio.sleep(0.001)
    await until(lambda: rig.executed)
    log = rig.frames.after(0)
    assert [each.sent for each in log] == [False, True, True, False, True, True]
    assert log[3].data == frame


async def test_a_burst_of_commands_is_answered_in_full_while_other_work_runs(serve):
    rig = await serve()
    centre = await rig.centre()
    for value in range(1000):
        centre.send(command(20, float(value)))
    counts = set()
    while len(rig.executed) < 1000:
        counts.add(len(rig.executed))
        await asyncio.sleep(0)
    assert len(counts) > 10
    await until(lambda: len(centre.items) == 2001)
    assert [item.value for item in centre.items if item.cause == ACT_CON] == list(range(1000))


async def test_a_centre_that_asks_without_acknowledging_is_dropped(serve, monkeypatch):
    monkeypatch.setattr(station, "MAX_WAITING_ANSWERS", 100)
    rig = await serve()
    centre = await rig.centre(acknowledging=False)
    for _ in range(200):
        centre.send(unit(102, 5, 1))
    await until(lambda: centre.closed)
    assert await (await rig.centre()).order(10, True)


async def test_a_peer_that_floods_and_never_reads_is_no_longer_read(serve):
    rig = await serve()
    centre = await rig.centre()
    # Small kernel buffers, which accepted connections inherit, make the stall come soon.
    rig.station._acceptor._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    loop = asyncio.get_running_loop()
    with socket.socket() as flooder:
        flooder.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        flooder.setblocking(False)
        await loop.sock_connect(flooder, (HOST, rig.port))
        flood = asyncio.create_task(loop.sock_sendall(flooder, b"\x68\x04\x43\0\0\0" * 3_000_000))
        assert await centre.order(10, True)
        seen = None
        while seen != (seen := rig.frames.after(0)[-1].number):
            await asyncio.sleep(0.1)
        assert seen < 100_000
        assert await centre.order(10, False)
        flood.cancel()
        await asyncio.wait([flood])


async def test_stopping_closes_the_port_and_its_connections(serve):
    rig = await serve()
    centre = await rig.centre()
    rig.task.cancel()
    await until(lambda: centre.closed)
    with pytest.raises(ConnectionRefusedError):
        await rig.centre()
    assert rig.links == [True]
