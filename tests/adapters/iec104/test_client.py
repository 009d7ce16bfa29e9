"""A plant's link and its points, over real sockets."""

import asyncio
import math
import time
from datetime import UTC, datetime, timedelta

import pytest

from ccgd.adapters.iec104 import sector
from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, SUBSTITUTED
from tests.support.iec104 import NEGATIVE, SPONTANEOUS, TEST, place, real, tag, unit
from tests.support.tools import until

P = {"p": {"address": 1, "type": "float"}}


@pytest.mark.asyncio(loop_factories=["uvloop"])
@pytest.mark.parametrize(
    ("kind", "plain", "tagged", "element", "value"),
    [
        ("float", 13, 36, real(2.5, SUBSTITUTED), 25),
        ("scaled", 11, 35, b"\xfe\xff\x20", -20),
        ("normalised", 9, 34, b"\x00\xc0\x20", -5),
        ("single", 1, 30, b"\x21", 1),
        ("double", 3, 31, b"\x22", 1),
    ],
)
async def test_each_type_is_read_with_quality_and_time(
    plant, call, kind, plain, tagged, element, value
):
    rig = await call(plant, {"p": {"address": 7, "type": kind, "scale": 10}})
    now = datetime.now(UTC).replace(microsecond=0) + timedelta(seconds=60)
    plant.wire.send(unit(plain, SPONTANEOUS, 7, element))
    assert not (await rig.reads("p", value, SUBSTITUTED)).tagged
    plant.wire.send(unit(tagged, SPONTANEOUS, 7, element + tag(now)))
    await until(lambda: rig.readings["p"].tagged)
    assert rig.readings["p"][:3] == (value, SUBSTITUTED, now.timestamp() * 1e6)


async def test_what_is_not_ours_is_skipped_without_harm(plant, call):
    rig = await call(plant, {**P, "q": {"address": 2, "type": "float"}})
    await rig.reads("p", 30)
    for data in (
        unit(13, SPONTANEOUS, 99, real(1)),
        unit(13, SPONTANEOUS, 1, real(1), station=2),
        unit(13, SPONTANEOUS | TEST, 1, real(1)),
        unit(13, SPONTANEOUS, 1, b"\0\0"),
        unit(9, SPONTANEOUS, 1, bytes(3)),
        unit(1, SPONTANEOUS, 1, b"\1"),
        unit(15, SPONTANEOUS, 1, bytes(5)),
        unit(222, SPONTANEOUS, 1, b"private"),
        b"\x0d",
    ):
        plant.wire.send(data)
    plant.wire.send(b"\x0d\x02\x03\x00\x01\x00" + place(98) + real(1) + place(2) + real(4))
    await rig.reads("q", 4)
    assert rig.readings["p"].value == 30
    plant.wire.send(b"\x0d\x83\x03\x00\x01\x00" + place(0) + real(1) + real(math.nan) + real(3))
    await rig.reads("q", 3)
    await rig.reads("p", 0, INVALID)
    assert rig.links == [True]


async def test_it_reconnects_and_interrogates_again(plant, call):
    plant.stop()
    rig = await call(plant, up=False)
    await until(lambda: rig.details == ["connection refused"])
    assert await rig.write("p_limit", 1) == "the plant is not connected"
    await plant.start()
    await rig.reads("p", 30)
    plant.points[1] = 31.0
    plant.wire.raw(b"nonsense")
    await rig.reads("p", 31)
    assert rig.links == [False, True, False, True]
    assert not plant.commands


async def test_a_plant_that_falls_silent_is_found_by_test_frames(plant, call):
    rig = await call(plant, t1=0.3, t3=0.02, silence_s=0.3)
    await rig.reads("p", 30)
    plant.wire.silent = True
    await until(lambda: rig.links == [True, False, True])
    assert "test frame" in rig.details[1]


async def test_a_stall_of_our_own_is_not_blamed_on_the_plant(plant, call):
    rig = await call(plant, t1=0.15)
    outcome = rig.write("p_limit", 1)
    time.sleep(0.45)
    assert await outcome is None
    assert rig.links == [True]


async def test_a_plant_that_never_starts_is_down(plant, call):
    plant.silent = True
    rig = await call(plant, up=False, t0=0.2)
    await until(lambda: rig.details == ["no answer to STARTDT"])
    await until(lambda: plant.wires[0].closed)


async def test_a_wrong_common_address_is_a_link_that_is_down(plant, call, monkeypatch):
    monkeypatch.setattr(sector, "ASK_AGAIN_S", 0.02)
    plant.on_interrogation = lambda item: plant.reply(item, 46 | NEGATIVE)
    rig = await call(plant, up=False)
    await until(lambda: plant.interrogations > 2)
    assert rig.details == ["it does not know common address 1"]
    plant.on_interrogation = plant.report_all
    await rig.reads("p", 30)
    assert rig.links == [False, True]


async def test_end_of_initialisation_and_time_each_bring_an_interrogation(plant, call):
    rig = await call(plant)
    await rig.reads("p", 30)
    plant.points[1] = 2.0
    plant.wire.send(unit(70, 4, 0, b"\0"))
    await rig.reads("p", 2)
    assert rig.restarts == 1
    await until(lambda: len(rig.surveys) == 2)
    await call(plant, interrogation_s=0.02)
    await until(lambda: plant.interrogations > 4)
    assert len(rig.surveys) == 2


@pytest.mark.parametrize("timing", [{"w": 3, "t1": 60, "t2": 50}, {"t2": 0.02}])
async def test_frames_are_acknowledged_after_w_or_t2(plant, call, timing):
    await call(plant, **timing)
    await until(lambda: plant.wire.acknowledged_by_peer == 3)


async def test_data_is_not_topical_while_the_heartbeat_stands_still(plant, call):
    plant.points[5] = False
    rig = await call(plant, {**P, "heartbeat": {"address": 5, "type": "single"}}, heartbeat_s=0.2)
    await rig.reads("p", 30, NOT_TOPICAL)
    plant.report(5, False)
    plant.report(1, 31.0)
    await rig.reads("p", 31, NOT_TOPICAL)
    plant.report(5, True)
    await rig.reads("p", 31)
    await rig.reads("p", 31, NOT_TOPICAL)

    del plant.points[1]
    plant.wire.close()
    await until(lambda: rig.links == [True, False, True] and plant.interrogations == 2)
    rig.readings.clear()
    plant.report(5, False)
    await rig.write("heartbeat", 1)  # A round trip, so the beat has been read.
    assert not rig.readings


@pytest.mark.parametrize("kind", ["single", "double", "float", "scaled", "normalised"])
async def test_the_watchdog_keeps_changing(plant, call, kind):
    await call(plant, {"watchdog": {"address": 9, "type": kind, "scale": 0.1}}, watchdog_s=0.005)
    await until(lambda: len(plant.commands) > 3)
    first, second, third = (item.element for item in plant.commands[:3])
    assert first != second != third


async def test_stopping_ends_every_write_and_reports_no_loss(plant, call):
    plant.on_command = lambda item: None
    rig = await call(plant)
    outcome = rig.write("p_limit", 1)
    rig.task.cancel()
    assert await outcome == "the link was closed"
    await until(lambda: plant.wire.closed)
    await asyncio.wait([rig.task])
    assert rig.links == [True]
