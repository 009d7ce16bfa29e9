import json
import signal

import pytest

from ccgd.adapters import mqtt
from ccgd.errors import InputError
from ccgd.gateway.journal.layout import MQTT_POSITION
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.publisher import publisher
from ccgd.gateway.site.storage import JournalSettings
from tests.support.mosquitto import Mosquitto, Relay, subscribed
from tests.support.tools import free_port, until


def stored_seq(played):
    path = played.data / MQTT_POSITION
    return json.loads(path.read_text())["seq"] if path.exists() else 0


async def test_every_event_goes_once_and_in_order_across_an_orderly_restart(played, broker):
    async with subscribed(broker) as heard:
        await played.record(250)
        async with played.publishing(broker.port):
            await until(lambda: len(heard.seqs()) == 250)
            await played.record(3)  # and stop at once, so that only the drain can send them
        assert stored_seq(played) == 253
        await played.record(2)
        async with played.publishing(broker.port):
            await until(lambda: 255 in heard.seqs())
    assert heard.seqs() == list(range(1, 256))
    assert {m.qos for m in heard.messages if m.topic.value == "ccgd/Centro/events"} == {1}
    assert heard.json("/events")[0].keys() == {"seq", "time", "kind", "topic", "clock"}


async def test_events_sent_in_the_first_seconds_of_an_outage_are_sent_again(played, broker):
    await played.record(5)
    async with subscribed(broker) as heard, Relay(broker) as relay, played.publishing(relay.port):
        await until(lambda: stored_seq(played) == 5 and heard.presence())
        relay.swallowing = True
        await played.record(5, "swallowed")
        await until(lambda: relay.swallowed.count(b"swallowed") == 5)
        assert stored_seq(played) == 5
        relay.swallowing = False
        relay.cut()
        await until(lambda: 10 in heard.seqs())
    assert heard.seqs() == list(range(1, 11))


async def test_an_event_too_large_for_the_broker_holds_up_no_other(played, tmp_path):
    for text in ("a" * 900, "b" * 3000, "c" * 1000, "d" * 4000, "e"):
        await played.record(1, text)
    async with (
        Mosquitto(tmp_path, guard="allow_anonymous true\nmax_packet_size 1500") as broker,
        subscribed(broker) as heard,
        played.publishing(broker.guarded_port),
    ):
        await until(lambda: 5 in heard.seqs() and played.reports and not played.problem())
    events = {event["seq"]: event for event in heard.json("/events")}
    assert list(events) == [1, 2, 3, 4, 5]
    assert [seq for seq, event in events.items() if "omitted_bytes" in event] == [2, 4]
    assert events[2].keys() == {"seq", "time", "kind", "clock", "omitted_bytes"}


async def test_a_frozen_broker_is_an_alarm_and_loses_nothing(played, broker, monkeypatch):
    monkeypatch.setattr(mqtt, "TIMEOUT_S", 1)
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(lambda: played.reports and not played.problem())
        broker.process.send_signal(signal.SIGSTOP)
        await played.record(150)
        await until(played.problem)
        assert stored_seq(played) == 0
        broker.process.send_signal(signal.SIGCONT)
        await until(lambda: set(heard.seqs()) == set(range(1, 151)))
        await until(lambda: not played.problem() and heard.presence() == b"online")


async def test_a_stop_while_the_broker_is_frozen_keeps_the_events(played, broker, monkeypatch):
    monkeypatch.setattr(publisher, "DRAIN_S", 0.2)
    async with played.publishing(broker.port):
        await until(lambda: played.reports == [None])
        broker.process.send_signal(signal.SIGSTOP)
        await played.record(3)
    assert stored_seq(played) == 0


@pytest.mark.parametrize("new_events", [2, 8])
async def test_a_replaced_journal_is_sent_from_its_start(played, broker, new_events):
    await played.record(5)
    async with played.publishing(broker.port):
        await until(lambda: played.reports)
    played.journal.close()
    for path in played.data.iterdir():
        if path.is_file() and not path.name.startswith("mqtt"):
            path.unlink()
    played.journal = Journal(played.data, JournalSettings())
    await played.record(new_events, "new")
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(lambda: new_events in heard.seqs())
    assert heard.seqs() == list(range(1, new_events + 1))


@pytest.mark.parametrize("damage", ["", "[]", '{"version": 1, "seq": "x"}'])
async def test_a_damaged_position_repeats_events_and_loses_none(played, broker, damage):
    await played.record(3)
    (played.data / MQTT_POSITION).write_text(damage)
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(lambda: heard.seqs() == [1, 2, 3])


async def test_a_later_version_s_position_is_refused_and_kept(played):
    (played.data / MQTT_POSITION).write_text('{"version": 2, "seq": 7}')
    with pytest.raises(InputError, match="written by a later ccgd"):
        async with played.publishing(free_port()):
            pass
    assert stored_seq(played) == 7


async def test_a_position_that_cannot_be_saved_stops_nothing(played, broker):
    (played.data / f"{MQTT_POSITION}.new").mkdir()
    async with subscribed(broker) as heard:
        async with played.publishing(broker.port):
            await played.record(3)
        await until(lambda: heard.seqs() == [1, 2, 3])
    assert stored_seq(played) == 0
