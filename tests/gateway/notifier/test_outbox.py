"""Who is told what and when, and in what words, on a fake clock."""

import pytest

from ccgd.gateway.core.codes import Code, priority_of
from ccgd.gateway.core.messages import Now
from ccgd.gateway.notifier import messages
from ccgd.gateway.notifier.directory import Directory
from ccgd.gateway.notifier.outbox import Entry, Outbox, Position
from ccgd.gateway.reasons.annunciation import NotReducedInTime
from ccgd.gateway.site.notify import NotifyTarget

EPOCH_US = 1_780_000_000 * 10**6
CAUSE = NotReducedInTime("srap_fast", 40.0, 0.5, 5.0)
DIRECTORY = Directory(
    {
        "name": "Levante",
        "plants": [
            {"name": "A", "owner": "Sol", "telephone": "600 000 000"},
            {"name": "B", "owner": "Viento"},
            {"name": "C", "owner": "Viento"},
        ],
        "programming_units": [{"name": "UP", "plants": ["C"]}],
    }
)


def now(s, step_s=0):
    return Now(s, EPOCH_US + int((s + step_s) * 1e6))


def entry(name, at_s=0, **keys):
    code, _, subject = name.partition(":")
    return Entry(
        alarm=name,
        occurrence=f"{at_s} {name}",
        code=code,
        subject=subject or None,
        priority=priority_of(code),
        message=str(CAUSE),
        cause=CAUSE.coded(),
        raised_us=now(at_s).us,
        **{"unanswered_us": now(at_s).us, **keys},
    )


def target(**keys):
    return NotifyTarget(url="json://127.0.0.1/", **keys)


def outbox(position=None, **keys):
    made = Outbox(target(**keys), position or Position())
    made.subjects = DIRECTORY.subjects(target(**keys))
    return made


def show(box, at, *entries):
    box.follow({each.occurrence: each for each in entries}, at)


def deliver(box, at_s):
    if entries := box.due(at_s):
        box.sent(entries, at_s)
    return [each.alarm for each in entries]


ALL = "srap_breach:A srap_breach:B srad_breach:UP journal_disk plant_link:C activation:A"
ALL += " centre_port:B"


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({}, "srap_breach:A srap_breach:B srad_breach:UP journal_disk centre_port:B"),
        ({"priority": 3}, ALL),
        ({"plants": ["A"], "activations": True}, "srap_breach:A activation:A"),
        ({"owners": ["Viento"], "priority": 2}, "srap_breach:B srad_breach:UP plant_link:C"),
        ({"plants": ["UP"], "priority": 2}, "srad_breach:UP plant_link:C"),
        ({"heartbeat_s": 60}, ""),
    ],
)
def test_each_target_gets_its_own_alarms_once(keys, told):
    box, entries = outbox(**keys), [entry(name) for name in ALL.split()]
    show(box, now(0), *entries)
    assert deliver(box, 2) == told.split()
    box = outbox(Position.model_validate_json(box.position.model_dump_json()), **keys)
    show(box, now(3), *entries)
    assert deliver(box, 100) == []


def test_a_shelved_alarm_is_sent_only_when_it_comes_back():
    box = outbox()
    show(box, now(0), entry("order_overdue:A", shelved_by="Ana"))
    assert deliver(box, 50) == []
    show(box, now(60), entry("order_overdue:A", 60))
    assert deliver(box, 62) == ["order_overdue:A"]


def test_only_what_nobody_acknowledges_is_escalated_even_if_the_clock_goes_back():
    box, ignored = outbox(escalate_after_s=600), entry("srap_breach:A")
    show(box, now(0), ignored, entry("order_overdue:B"))
    answered = entry("order_overdue:B", acknowledged_by="Ana", unanswered_us=None)
    show(box, now(599, -3600), ignored, answered)
    assert deliver(box, 700) == []
    show(box, now(601, -3600), ignored, answered)
    assert deliver(box, 700) == ["srap_breach:A"]


def test_a_flood_makes_few_messages_and_loses_no_alarm():
    box, entries, sent = outbox(), [], []
    for second in range(0, 700, 2):
        entries += [entry(f"order_overdue:P{second}", second)] if second < 600 else []
        show(box, now(second), *entries)
        sent += filter(None, [deliver(box, second + 1)])
    assert sorted(name for message in sent for name in message) == sorted(e.alarm for e in entries)
    assert len(sent) <= 21


def test_a_dead_target_is_tried_ever_less_often_and_holds_one_entry_for_each_alarm():
    box, attempts_s = outbox(), []
    for second in range(7200):
        if second < 100 or second == 7000:
            show(box, now(second), entry("order_overdue:A", second))
        if box.due(second):
            attempts_s.append(second)
            box.failed(second)
    assert attempts_s[:3] == [1, 3, 5] and len(attempts_s) < 50
    assert any(7000 <= second <= 7030 for second in attempts_s)
    show(box, now(7200))
    (waiting,) = box.due(9000)
    assert (waiting.times, waiting.is_over) == (101, True)


def test_a_message_says_what_where_when_and_what_to_do():
    breach = [entry("srap_breach:A")]
    spanish = messages.of_alarms(breach, target(), DIRECTORY)
    assert spanish.title == "[Levante] Incumplimiento del SRAP: A"
    for part in ("28/05/2026 22:26:40 CEST", "40,00 MW", "600 000 000", "Qué hacer: Llame"):
        assert part in spanish.body
    english = messages.of_alarms(breach, target(language="en", escalate_after_s=60), DIRECTORY)
    assert english.title == "[Levante] Unacknowledged: SRAP breach: A"
    assert "2026-05-28 22:26:40 CEST" in english.body and "What to do: Phone" in english.body


def test_a_digest_puts_the_urgent_first_and_is_bounded():
    flood = [entry(f"plant_link:P{number:04}") for number in range(5000)]
    digest = messages.of_alarms([*flood, entry("srap_breach:A")], target(language="en"), DIRECTORY)
    assert digest.title == "[Levante] SRAP breach: A, and 5000 more"
    assert digest.body.startswith("SRAP breach: A") and "Link down: 5000 alarms" in digest.body
    assert "P0199, and 4800 more" in digest.body and len(digest.body) < 2500


@pytest.mark.parametrize("language", ["es", "en"])
def test_every_alarm_has_a_title_and_advice(language):
    for code in Code:
        told = messages.of_alarms([entry(code.value)], target(language=language), DIRECTORY)
        assert "_" not in told.title and not told.body.endswith(f": {code}"), code
