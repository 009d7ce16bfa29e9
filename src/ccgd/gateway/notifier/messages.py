"""The words of a notification: what happened, where, when, and what to do."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ccgd.gateway.core.alarm_list import is_of_centre
from ccgd.gateway.core.codes import Priority
from ccgd.gateway.core.floods import FLOOD
from ccgd.gateway.notifier.directory import Directory
from ccgd.gateway.notifier.outbox import Entry
from ccgd.gateway.notifier.sending import Message
from ccgd.gateway.site.notify import NotifyTarget
from ccgd.words import Language, Phrase, Worded, Wording, joined
from ccgd.words.formats import zoned_time
from ccgd.words.stored import spanish_of

_MOST_NAMES = 200
_NAMES_IN_A_TITLE = 3


def of_alarms(entries: Sequence[Entry], target: NotifyTarget, directory: Directory) -> Message:
    """The most urgent come first, since a service may cut a long message short."""
    language = target.language
    ranked = sorted(entries, key=lambda entry: (entry.priority, entry.code, entry.raised_us))
    groups = [list(group) for _, group in groupby(ranked, lambda entry: entry.code)]
    title = _heading(groups[0], _NAMES_IN_A_TITLE)
    if others := len(ranked) - len(groups[0]):
        title = Phrase("notify.and_others", first=title, count=others)
    key = "notify.escalated_title" if target.escalate_after_s else "notify.title"
    blocks = (joined(_lines(group, target, directory), "lines") for group in groups)
    return Message(
        _one_line(Phrase(key, site=directory.site_name, what=title).say(language)),
        "\n\n".join(block.say(language) for block in blocks),
        ranked[0].priority,
    )


def plain(kind: str, site_name: str, now_us: int, language: Language) -> Message:
    """`kind` is `test` or `heartbeat`."""
    title = Phrase("notify.title", site=site_name, what=Phrase(f"notify.{kind}_title"))
    body = Phrase(f"notify.{kind}_body", site=site_name, time=zoned_time(now_us, language))
    return Message(_one_line(title.say(language)), body.say(language), Priority.NOTICE)


def _heading(group: Sequence[Entry], most_names: int) -> Phrase:
    title, names = Phrase(f"alarm.{group[0].code}"), tuple(e.subject for e in group if e.subject)
    if len(names) > most_names:
        return Phrase("notify.many", title=title, count=len(names))
    return Phrase("notify.of", title=title, names=names) if names else title


def _lines(group: Sequence[Entry], target: NotifyTarget, directory: Directory) -> Iterator[Wording]:
    first, is_flood = group[0], len(group) >= FLOOD
    yield Phrase(
        "notify.heading",
        what=_heading(group, FLOOD - 1),
        priority=Phrase(f"priority.{first.priority}"),
    )
    for entry in group[:1] if is_flood else group:
        parts = joined(_details(entry, target, directory), "spaces")
        if len(group) == 1:
            yield parts
        else:
            yield Phrase(
                "notify.first" if is_flood else "notify.each", name=entry.subject, it=parts
            )
    yield Phrase("notify.advice", advice=Phrase(f"advice.{first.code}"))
    if is_flood:
        names = sorted(entry.subject or "" for entry in group)
        listed: Wording = joined(names[:_MOST_NAMES])
        if len(names) > _MOST_NAMES:
            listed = Phrase("notify.and_others", first=listed, count=len(names) - _MOST_NAMES)
        yield Phrase("notify.all", names=listed)


def _details(entry: Entry, target: NotifyTarget, directory: Directory) -> Iterator[Phrase]:
    language = target.language
    cause = Worded(entry.message, spanish_of(entry.cause, entry.message)).say(language).rstrip(".")
    yield Phrase("notify.raised", time=zoned_time(entry.raised_us, language), cause=cause)
    if entry.times > 1:
        yield Phrase("notify.times", count=entry.times)
    if entry.returned_us:
        yield Phrase("notify.returned", time=zoned_time(entry.returned_us, language))
    if entry.is_over:
        yield Phrase("notify.over")
    elif entry.acknowledged_by:
        yield Phrase("notify.acknowledged", by=entry.acknowledged_by)
    elif target.escalate_after_s and entry.unanswered_us:
        yield Phrase("notify.unanswered", time=zoned_time(entry.unanswered_us, language))
    telephone = directory.telephones.get(entry.subject or "")
    if telephone and not is_of_centre(entry.code):
        yield Phrase("notify.telephone", number=telephone)


def _one_line(title: str) -> str:
    """It becomes an e-mail's header."""
    return " ".join(title.split())
