import json
from urllib.parse import unquote

from tests.support.mosquitto import retained, subscribed
from tests.support.tools import until


async def test_telemetry_has_a_plants_own_signals(played, broker):
    breaker = {"name": "breaker", "value": 2.0, "good": True, "time_us": 0}
    played.add_plant("PV")["signals"] = [breaker]
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(lambda: heard.json("/PV/telemetry"))
        breaker["value"] = 1.0
        await until(lambda: len(heard.json("/PV/telemetry")) == 2)
    (shown,) = heard.json("/PV/telemetry")[1]["signals"]
    assert (shown["name"], shown["value"], shown["time"][:4]) == ("breaker", 1, "1970")


async def test_telemetry_carries_quality_goes_on_change_and_is_not_retained(played, broker):
    plant = played.add_plant("PV")
    played.add_plant("STEADY")
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(lambda: heard.json("/PV/telemetry"))
        plant["p"] |= {"good": False, "quality": 0xC0}
        await until(lambda: len(heard.json("/PV/telemetry")) == 2)
    assert heard.json("/PV/telemetry")[1] == {
        "time": "1970-01-01T00:00:01.000000+00:00",
        "name": "PV",
        "p": {
            "value": 1.5,
            "good": False,
            "quality": 192,
            "time": "1970-01-01T00:00:00.000000+00:00",
        },
        "q": None,
        "u": None,
    }
    assert len(heard.json("/STEADY/telemetry")) == len(heard.json("/PV/state")) == 1
    assert not any(topic.endswith("telemetry") for topic in await retained(broker))


async def test_any_name_is_one_level_of_its_own(played, broker):
    names = ["<b>=1+1/#", "a/b", "a%2Fb", "a_b", "$Peñón 1", "x\0\x85\uffff\U0001fffe"]
    for name in names:
        played.add_plant(name)
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(heard.presence)
    kept = await retained(broker)
    levels = [topic.split("/") for topic in kept if "/plants/" in topic]
    assert sorted(unquote(name) for _, _, _, name, _ in levels) == sorted(names)
    assert json.loads(kept["ccgd/Centro/plants/<b>=1%2B1%2F%23/state"])["name"] == names[0]


async def test_states_of_removed_plants_are_cleared_even_across_a_restart(played, broker):
    for name in "ABC":
        played.add_plant(name)
    async with subscribed(broker) as heard, played.publishing(broker.port):
        await until(heard.presence)
        played.status["plants"].pop()
        await until(lambda: b"" in heard.payloads("/C/state"))
    played.status["plants"].pop()
    async with subscribed(broker) as heard, played.publishing(broker.port, prefix="new/"):
        await until(lambda: heard.payloads("new/status"))
    leaves = ("status", "gateway", "alarms", "plants/A/state")
    assert (await retained(broker)).keys() == {f"new/{leaf}" for leaf in leaves}


async def test_a_restarted_broker_is_an_alarm_and_gets_every_state_again(played, broker):
    played.add_plant("PV")
    async with played.publishing(broker.port):
        await until(lambda: played.reports == [None])
        before = await retained(broker)
        broker.kill()
        await until(lambda: "connection refused" in (played.problem() or ""))
        await broker.start()
        await until(lambda: not played.problem())
        assert await retained(broker) == before
    assert before["ccgd/Centro/status"] == b"online"
    assert (await retained(broker))["ccgd/Centro/status"] == b"offline"


async def test_a_gateway_that_does_not_answer_is_offline(played, broker):
    async with subscribed(broker) as heard, played.publishing(broker.port):
        for played.answering, presence in [
            (True, b"online"),
            (False, b"offline"),
            (True, b"online"),
        ]:
            await until(lambda presence=presence: heard.presence() == presence)
