"""Our client against our station, as when two gateways chain."""

import pytest

from ccgd.adapters.vocabulary import Reading, Refusal
from ccgd.utc import now_us
from tests.support.tools import until


@pytest.mark.parametrize("select", [False, True])
async def test_an_order_is_delivered_only_by_its_termination(serve, call, select):
    below = await serve(time_zone="Europe/Madrid", require_select=select)
    below.answering = False
    above = await call(
        below, confirmation="act_term", select=select, time_tags=True, time_zone="Europe/Madrid"
    )
    for count, delivered in enumerate((True, False), 1):
        outcome = above.write("p_limit", 12.5)
        await until(lambda count=count: len(below.executed) == count)
        command = below.executed[-1]
        assert command.value == 12.5
        assert abs(command.tag_us - command.arrived_us) < 5e6
        command.reply.accept()
        below.publish(1, count)
        await above.reads("p", count)
        assert not outcome.done()
        command.reply.finish(delivered)
        assert (await outcome is None) == delivered


async def test_a_refusal_comes_back_with_its_cause(serve, call):
    below = await serve()
    below.execute = lambda command: command.reply.refuse(Refusal.UNKNOWN_ADDRESS)
    above = await call(below)
    assert await above.write("srap_fast", 1) == "the plant refused it: unknown address"


async def test_time_tags_and_their_invalid_mark_cross_the_link(serve, call):
    below = await serve()
    above = await call(below)
    await above.reads("p", 0, quality=0x80)
    at_us = now_us() // 1000 * 1000
    below.station.publish(1, Reading(5.0, 0, at_us + 456, tagged=True))
    assert (await above.reads("p", 5))[:5] == (5.0, 0, at_us, True, False)
    below.station.publish(1, Reading(6.0, 0, 1_790_000_000_000_000, time_invalid=True))
    reading = await above.reads("p", 6)
    assert reading.time_invalid and not reading.tagged
