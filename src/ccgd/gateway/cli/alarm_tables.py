"""A running gateway's alarms, as text: those that need somebody come first."""

from collections.abc import Iterator, Sequence
from typing import Any

from ccgd.gateway.cli.times import local_time
from ccgd.tables.terminal import format_table
from ccgd.tables.writer import Value
from ccgd.words import Phrase, Worded, joined, say
from ccgd.words.stored import spanish_of

State = dict[str, Any]


def tables(state: State, each: bool = False) -> Iterator[str]:
    """A flood takes one row, unless `each` alarm is wanted."""
    in_view = [a for a in (*state["alarms"], *state["returned_alarms"]) if not a["shelved_by"]]
    in_view.sort(key=lambda a: (bool(a["acknowledged_by"]), a["priority"], -a["raised_us"]))
    floods = {} if each else {flood["code"]: flood for flood in state["floods"]}
    rows, told = [], set()
    for alarm in in_view:
        if (flood := floods.get(alarm["code"])) is None:
            rows.append(_alarm(alarm))
        elif flood["code"] not in told:
            told.add(flood["code"])
            rows.append(_flood(flood))
    if rows:
        yield format_table(_headers("priority", "alarm", "since", "state", "cause"), rows)
    else:
        yield say("alarm_list.none_but_shelved" if state["shelves"] else "alarm_list.none")
    if state["shelves"]:
        shelves = (
            [shelf["alarm"], local_time(shelf["until_us"]), shelf["by"], shelf["reason"] or None]
            for shelf in state["shelves"]
        )
        yield format_table(_headers("shelved", "until", "by", "reason"), shelves)


def _headers(*names: str) -> Sequence[str]:
    return [say(f"alarm_list.column_{name}") for name in names]


def _alarm(alarm: State) -> list[Value]:
    if alarm["acknowledged_by"]:
        state = say("alarm_list.acknowledged", by=alarm["acknowledged_by"])
    else:
        state = say("alarm_list.returned" if "returned_us" in alarm else "alarm_list.new")
    cause = Worded(alarm["message"], spanish_of(alarm["cause"], alarm["message"]))
    told = say("alarm_list.cause", title=Phrase(f"alarm.{alarm['code']}"), cause=cause)
    return [alarm["priority"], alarm["alarm"], local_time(alarm["raised_us"]), state, told]


def _flood(flood: State) -> list[Value]:
    shared = (Phrase(f"alarm_list.same_{key}", name=name) for key, name in flood["shared"].items())
    cause = joined([Phrase("alarm_list.flood", count=len(flood["alarms"])), *shared], "semicolons")
    return [
        flood["priority"],
        f"{flood['code']}:*",
        local_time(flood["since_us"]),
        say("alarm_list.some_new", count=flood["unacknowledged"]),
        say("alarm_list.cause", title=Phrase(f"alarm.{flood['code']}"), cause=cause),
    ]
