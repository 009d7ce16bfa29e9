"""The client, against a server on hat-drivers."""

import asyncio

import pytest

from ccgd.adapters.iccp import feed, subscription
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, PointKind
from tests.support.iccp import CHANGE, INTEGRITY, INTERVAL, OFF, ON, SUSPECT, Bits, Centre
from tests.support.tools import until

AT_REST = {"FAST": Bits(OFF)}


@pytest.fixture
def quick_polls(monkeypatch):
    monkeypatch.setattr(subscription, "POLL_S", 0.02)


async def followed(gateway, *served, **keys):
    centre = await gateway.centre(*served, **keys)
    await until(lambda: centre.is_followed and gateway.end.links[-1].subscription.is_complete)
    return centre


async def handled(*centres):
    """Two answers later, the gateway has had any read of its own answered too."""
    for centre in centres * 3:
        await centre.read("P")


async def test_it_subscribes_to_what_the_centre_has_and_passes_on_only_news(gateway):
    await gateway.start()
    centre = await followed(gateway, AT_REST)
    (transfer,) = centre.transfers.values()
    assert list(centre.own_sets.values()) == [["FAST"]]
    assert (len(transfer), transfer[6].octet, transfer[9]) == (13, CHANGE | INTEGRITY, True)
    assert gateway.end.status()["lines"][0]["first_lacking"] == ["LIMIT"]
    for states in ([OFF], [ON, OFF], [ON | SUSPECT], [0]):
        await centre.tell([("FAST", Bits(state)) for state in states], "TSO")
    await centre.tell([("FAST", Bits(ON))], "OTHER")
    await handled(centre)
    expected = [(0, 0), (1, 0), (0, 0), (1, NOT_TOPICAL), (0, INVALID)]
    assert [each[1:] for each in gateway.values] == expected


async def test_a_centre_of_1996_with_no_block_2_reports_by_interval(gateway):
    await gateway.start()
    centre = await followed(gateway, AT_REST, edition=1996, blocks=0x80)
    (transfer,) = centre.transfers.values()
    assert (len(transfer), transfer[2], transfer[6].octet) == (12, 1, INTERVAL)


async def test_a_centre_that_refuses_data_sets_is_polled(gateway, quick_polls):
    await gateway.start()
    centre = Centre(AT_REST)
    centre.refuses_data_sets = True
    gateway.stack.push_async_callback((await centre.connect(gateway.port)).close)
    await until(lambda: gateway.values)
    centre.served["FAST"] = Bits(ON)
    await until(lambda: gateway.values[-1] == (11, 1.0, 0))
    assert gateway.end.status()["lines"][0]["polled"] == 1


async def test_a_point_that_joins_the_table_is_subscribed_on_the_same_association(gateway):
    await gateway.start()
    centre = await followed(gateway, {**AT_REST, "NEW": [4.0, Bits(0)]})
    gateway.end.name_points([Entry(30, "NEW", "RealQ", PointKind.SETPOINT)])
    await until(lambda: len(centre.own_sets) == 2)
    assert gateway.values[-1] == (30, 4.0, 0) and len(gateway.links) == 1


async def test_a_line_that_lags_repeats_nothing(gateway):
    await gateway.start()
    first, second = [await followed(gateway, {"FAST": Bits(ON)}) for _ in range(2)]
    for state in (OFF, ON):
        await first.change(FAST=Bits(state))
    await handled(first)
    for state in (OFF, ON):
        await second.tell([("FAST", Bits(state))], "TSO")
        await handled(second)
    assert [value for _, value, _ in gateway.values] == [1, 0, 1]


async def test_the_other_line_brings_a_change_at_once_when_the_first_is_silent(gateway):
    await gateway.start()
    first, second = [await followed(gateway, AT_REST) for _ in range(2)]
    await second.change(FAST=Bits(ON))
    await until(lambda: gateway.values[-1] == (11, 1.0, 0))
    await first.tell([("FAST", Bits(OFF))], "TSO")
    await handled(first, second)
    assert [value for _, value, _ in gateway.values] == [0, 1]
    await first.close()
    await second.change(FAST=Bits(OFF))
    await until(lambda: gateway.values[-1] == (11, 0.0, 0))
    assert [up for up, _ in gateway.links] == [True]


@pytest.mark.parametrize("standby_first", [False, True])
async def test_a_line_that_never_showed_it_on_releases_nothing(gateway, monkeypatch, standby_first):
    monkeypatch.setattr(feed, "SETTLED_S", 0)
    monkeypatch.setattr(subscription, "_UNANSWERED_S", 60)
    await gateway.start()
    states = (OFF, ON) if standby_first else (ON, OFF)
    lines = {state: await followed(gateway, {"FAST": Bits(state)}) for state in states}
    await until(lambda: gateway.values[-1] == (11, 1.0, 0))
    gateway.end.feed.refresh()
    await handled(*lines.values())
    await lines[ON].close()
    await until(lambda: len(gateway.end.links) == 1)
    await handled(lines[OFF])
    assert {value for _, value, _ in gateway.values[standby_first:]} == {1}
    assert gateway.end.status()["lines"][0]["disbelieved"] == 1
    for state in (ON, OFF):
        await lines[OFF].change(FAST=Bits(state))
    await until(lambda: gateway.values[-1] == (11, 0.0, 0))


@pytest.mark.parametrize("is_noticed", [False, True])
async def test_a_line_that_replaces_a_lost_one_may_release(
    gateway, monkeypatch, quick_polls, is_noticed
):
    monkeypatch.setattr(feed, "SETTLED_S", 60)
    monkeypatch.setattr(subscription, "_UNANSWERED_S", 60 if is_noticed else 0.01)
    await gateway.start()
    lost = await followed(gateway, {"FAST": Bits(ON)})
    if not is_noticed:
        gateway.end.links[0].data_received = lambda _: None
    await followed(gateway, AT_REST)
    if is_noticed:
        await lost.close()
    await until(lambda: gateway.values[-1] == (11, 0.0, 0))


async def test_an_answer_that_a_report_overtook_is_not_believed(gateway):
    await gateway.start()
    centre = await followed(gateway, AT_REST)
    answer, value = asyncio.Event(), centre._answer

    async def slowly(connection, request):
        old = value(connection, request)
        await centre.change(FAST=Bits(ON))
        answer.set()
        return old

    centre.connection._request_cb = slowly
    gateway.end.links[0].subscription.read_soon(["FAST"])
    await answer.wait()
    await handled(centre)
    assert [value for _, value, _ in gateway.values] == [0, 1]


async def test_a_centre_whose_reports_cease_is_polled_until_they_return(gateway):
    await gateway.start()
    centre = await followed(gateway, AT_REST)
    centre.served["FAST"] = Bits(ON)
    line = gateway.end.links[0].subscription
    line._reported_s -= 2 * gateway.end.settings.integrity_s
    line._wake.set()
    await until(lambda: gateway.values[-1] == (11, 1.0, 0))
    assert gateway.end.status()["lines"][0]["polled"] == 1
    await centre.change(FAST=Bits(ON))
    await until(lambda: gateway.end.status()["lines"][0]["polled"] == 0)
