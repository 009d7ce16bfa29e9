"""What people have entered about each installation, as a fold over events.

The running gateway keeps one in `Standing`. Checks and reports make theirs from the journal.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ccgd.gateway import events as ev
from ccgd.gateway.core.codes import Code
from ccgd.gateway.events import Declared, Participation
from ccgd.gateway.services.declarations import Declaration
from ccgd.tables.times import DAY_US

_REMEMBERED_US = 7 * DAY_US


@dataclass(slots=True)
class Participant:
    state: Participation
    by: str
    entered_us: int
    since_us: int
    until_us: int | None
    reference: str
    needs_real_reduction: bool
    """P.O. 3.11 annex I §2.6: it was disqualified, and has not qualified since."""

    def shown(self, name: str) -> dict[str, Any]:
        return {
            "name": name,
            "state": self.state,
            "by": self.by,
            "entered_us": self.entered_us,
            "since_us": self.since_us,
            "until_us": self.until_us,
            "reference": self.reference,
            "needs_real_reduction": self.needs_real_reduction,
        }


@dataclass(slots=True)
class Register:
    """By name. What is of a plant that leaves the site is kept for its return."""

    participants: dict[str, Participant] = field(default_factory=dict)
    breaches: dict[str, int] = field(default_factory=dict)
    """When each had the first SRAP breach that no entry of its standing has answered."""
    declarations: dict[str, list[Declaration]] = field(default_factory=dict)
    last_number: int = 0
    withdrawn: dict[int, str] = field(default_factory=dict)
    """By whom."""
    absent: dict[str, str] = field(default_factory=dict)
    """The names of those that have left, by their key in `Standing.set_aside`."""

    def apply(self, body: ev.Body, name: str | None, time_us: int) -> None:
        if isinstance(body, ev.DeclarationWithdrawn):
            self.withdrawn[body.number] = body.by
            for rows in self.declarations.values():
                rows[:] = (each for each in rows if each.number != body.number)
        elif isinstance(body, ev.SiteLoaded):
            self._follow_site(body)
        elif name is None:
            return
        elif isinstance(body, ev.DeclarationEntered):
            self.last_number = max(self.last_number, body.number)
            row = Declaration(**vars(body), entered_us=time_us)
            self.declarations.setdefault(name, []).append(row)
        elif isinstance(body, ev.ParticipationEntered):
            self._enter(name, body, time_us)
        elif isinstance(body, ev.AlarmRaised) and body.code == Code.SRAP_BREACH:
            before = self.participants.get(name)
            if before is None or before.state is not Participation.DISQUALIFIED:
                self.breaches.setdefault(name, time_us)

    def declares(self, name: str, what: Declared, start_us: int, end_us: int) -> bool:
        """Whether that is declared of it for any of this time."""
        rows = self.declarations.get(name, ())
        return any(each.what is what and each.overlaps(start_us, end_us) for each in rows)

    def forget(self, name: str, now_us: int) -> None:
        """A running gateway has no use for the past, which would fill its snapshots.

        The latest entry's own dates bound what is past, so that a wrong clock forgets nothing.
        """
        rows = self.declarations[name]
        if len(rows) < 2 or rows[-2].number != rows[-1].number:  # Once for each entry.
            past_us = min(now_us, rows[-1].start_us) - _REMEMBERED_US
            rows[:] = (each for each in rows if each.end_us > past_us)

    def _enter(self, name: str, body: ev.ParticipationEntered, time_us: int) -> None:
        before, needs = self.participants.get(name), body.state is Participation.DISQUALIFIED
        if before and body.state is Participation.WITHDRAWN:
            needs = before.needs_real_reduction
        self.participants[name] = Participant(
            body.state, body.by, time_us, body.since_us, body.until_us, body.reference, needs
        )
        self.breaches.pop(name, None)

    def _follow_site(self, body: ev.SiteLoaded) -> None:
        names = dict(body.renamed)
        for key, name in body.taken_back:
            if (former := self.absent.pop(key, None)) is not None:
                names.setdefault(former, name)
        known = {*self.participants, *self.breaches, *self.declarations}
        for name, device, _ in body.set_aside:
            if name in body.removed and name in known:
                self.absent[aside_key(name, device)] = name
        if names:
            self._rename(names)
        here = {*names.values(), *body.added}
        self.absent = {key: name for key, name in self.absent.items() if name not in here}

    def _rename(self, names: Mapping[str, str]) -> None:
        """A name that passes to another installation brings nothing of its past."""
        taken = set(names.values())
        tables: tuple[dict[str, Any], ...] = (self.participants, self.breaches, self.declarations)
        for table in tables:
            kept = {names.get(n, n): v for n, v in table.items() if n in names or n not in taken}
            table.clear()
            table.update(kept)


def aside_key(name: str, device: str) -> str:
    return f"{name} at {device}"
