"""Takes what a person enters of a standing or a declaration, as far as the procedures allow it.

Nothing here bears on whether an order is accepted: a disqualified plant is still reduced.
"""

import math
from collections.abc import Iterator
from dataclasses import astuple
from itertools import groupby
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core.assignments import Assignments
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.messages import Message
from ccgd.gateway.core.register import Register
from ccgd.gateway.events import Declared, Participation
from ccgd.gateway.services import declarations, participation, reactive
from ccgd.gateway.services.declarations import DIRECTIONS
from ccgd.gateway.site.model import Addressed, Plant, Pps, ProgrammingUnit
from ccgd.gateway.site.profiles import misfit
from ccgd.gateway.site.voltage import Provision
from ccgd.tables.times import DAY_US, MINUTE_US
from ccgd.words import Phrase

_LONGEST_DAYS = 3660
_SUBJECTS: dict[Declared, tuple[type[Addressed], ...]] = {
    Declared.UNAVAILABLE: (Addressed,),
    Declared.NO_EVACUATION: (Plant, Pps),
    Declared.UNDER_ASSESSMENT: (Plant,),
    Declared.ASSIGNED: (Plant,),
    Declared.DEASSIGNED: (Plant,),
    Declared.LOAD_SHEDDING: (ProgrammingUnit,),
    Declared.FORCE_MAJEURE: (ProgrammingUnit,),
}
_PROVISIONS: dict[Declared, Provision] = {
    Declared.NO_EVACUATION: "real_time",
    Declared.UNDER_ASSESSMENT: "basic_u",
    Declared.ASSIGNED: "real_time",
    Declared.DEASSIGNED: "real_time",
}
_OF_CAPACITY = (Declared.ASSIGNED, Declared.DEASSIGNED)


class Period(NamedTuple):
    start_us: int
    end_us: int
    quantity: float | None = None
    direction: str = ""
    price: float | None = None
    fixed_eur: float = 0


class EnterParticipation(Message):
    name: str
    by: str
    state: Participation
    since_us: int
    until_us: int | None
    reference: str
    notes: list[Phrase]
    """Takes what the person should know."""


class Declare(Message):
    name: str
    by: str
    what: Declared
    periods: tuple[Period, ...]
    reference: str
    notes: list[Phrase]
    dry_run: bool = False
    """It is only to be checked."""


class WithdrawDeclaration(Message):
    number: int
    by: str
    reference: str


class Registering:
    """Each raises InputError, having changed nothing, if it cannot be done."""

    def __init__(self, context: Context, assignments: Assignments) -> None:
        self._context, self._assignments = context, assignments

    def enter_participation(self, entry: EnterParticipation) -> None:
        context, state, until_us = self._context, entry.state, entry.until_us
        if not participation.takes_part(context.site, entry.name):
            raise InputError(Phrase("participation.not_in_srap", name=entry.name))
        if state is not Participation.WITHDRAWN and entry.since_us > context.now.us + MINUTE_US:
            raise InputError(Phrase("participation.in_the_future", since_us=entry.since_us))
        if state is Participation.DISQUALIFIED:
            until_us = until_us or participation.disqualified_until_us(entry.since_us)
            if until_us <= entry.since_us:
                raise InputError(Phrase("participation.ends_first", since_us=entry.since_us))
            entry.notes.append(Phrase("participation.still_obeys"))
        elif until_us is not None:
            raise InputError(Phrase("participation.has_no_end"))
        before = context.standing.register.participants.get(entry.name)
        if state is Participation.QUALIFIED and before and (before.until_us or 0) > entry.since_us:
            entry.notes.append(Phrase("participation.ended_early", until_us=before.until_us))
        body = ev.ParticipationEntered(entry.by, state, entry.since_us, until_us, entry.reference)
        for name in participation.joint_unit(context.site, entry.name):
            context.record(body, name)

    def declare(self, entry: Declare) -> None:
        context, what = self._context, entry.what
        subject = context.routes.owners[entry.name]
        if not isinstance(subject, _SUBJECTS[what]):
            raise InputError(Phrase(f"declarations.is_for.{what}", name=entry.name))
        for period in entry.periods:
            if fault := _fault(what, period) or self._misfit(subject, what, period):
                raise InputError(Phrase("declarations.refused", name=entry.name, fault=fault))
        if isinstance(subject, Plant | Pps) and what in _PROVISIONS:
            self._check_provision(subject, entry)
        if entry.dry_run:
            return
        entry.notes.extend(dict.fromkeys(self._notes(entry)))
        number = context.standing.register.last_number + 1
        for period in entry.periods:
            body = ev.DeclarationEntered(number, entry.by, what, *period, entry.reference)
            context.record(body, entry.name)
        self._assignments.plan()

    def withdraw(self, entry: WithdrawDeclaration) -> None:
        register, number = self._context.standing.register, entry.number
        if number in register.withdrawn:
            raise InputError(Phrase("declarations.already_withdrawn", number=number))
        if not 0 < number <= register.last_number:
            raise InputError(Phrase("declarations.no_such", number=number))
        names = (n for n, rows in register.declarations.items() for d in rows if d.number == number)
        body = ev.DeclarationWithdrawn(number, entry.by, entry.reference)
        self._context.record(body, next(names, None))
        self._assignments.plan()

    def adopt(self, theirs: Register, since_us: int) -> None:
        """What was entered at the other node of a pair, which has been apart since then.

        Both went on numbering from the same place, so its declarations get new numbers.
        """
        context, ours = self._context, self._context.standing.register
        rows = (each for declared in ours.declarations.values() for each in declared)
        own = {each.number for each in rows if each.entered_us >= since_us}
        for number in sorted(theirs.withdrawn.keys() - ours.withdrawn.keys() - own):
            if number <= ours.last_number:
                context.record(ev.DeclarationWithdrawn(number, theirs.withdrawn[number]))
        for name, new in theirs.participants.items():
            if name not in ours.participants or ours.participants[name].entered_us < new.entered_us:
                entry = new.by, new.state, new.since_us, new.until_us, new.reference
                context.record(ev.ParticipationEntered(*entry), name)
        for name, declared in theirs.declarations.items():
            for _, periods in groupby(declared, key=lambda each: each.number):
                number = ours.last_number + 1
                for period in periods:
                    _, *said, _ = astuple(period)
                    context.record(ev.DeclarationEntered(number, *said), name)
        self._assignments.plan()

    def _check_provision(self, subject: Plant | Pps, entry: Declare) -> None:
        """One of the past is taken as it comes: the site may have been otherwise then."""
        context, provision = self._context, _PROVISIONS[entry.what]
        if isinstance(subject, Plant) and "voltage" not in subject.services:
            raise InputError(Phrase("declarations.lacks_voltage", name=entry.name))
        settings = context.routes.pps_of.get(subject.name, subject).voltage
        for start_us, end_us, *_ in entry.periods:
            changes_us = (c.start_us for c in settings.changes if start_us < c.start_us < end_us)
            if all(settings.at(t).provision != provision for t in (start_us, *changes_us)):
                told = Phrase("declarations.other_provision", name=entry.name, provision=provision)
                if start_us >= context.now.us - DAY_US:
                    raise InputError(told)
                entry.notes[:] = [told]

    def _misfit(self, subject: Addressed, what: Declared, period: Period) -> object:
        if not isinstance(subject, Plant) or period.quantity is None:
            return None
        is_mvar = what in _OF_CAPACITY
        most = reactive.most_additional_mvar(subject) if is_mvar else subject.max_power_mw
        if period.quantity > most:
            unit = "Mvar" if is_mvar else "MW"
            return Phrase("declarations.too_much", quantity=period.quantity, most=most, unit=unit)
        if what is Declared.ASSIGNED:
            signal = DIRECTIONS[period.direction]
            return misfit(self._context.site, subject, signal, period.quantity)
        return None

    def _notes(self, entry: Declare) -> Iterator[Phrase]:
        context, what = self._context, entry.what
        declared = context.standing.register.declarations.get(entry.name, ())
        alike = declarations.of_kind(declared, what)
        for start_us, end_us, _, direction, *_ in entry.periods:
            for other in alike:
                if other.direction == direction and other.overlaps(start_us, end_us):
                    key = "updates" if what is Declared.ASSIGNED else "overlaps"
                    yield Phrase(f"declarations.{key}", number=other.number)
            signal = DIRECTIONS.get(direction)
            if what is Declared.ASSIGNED and signal and context.routes.obstacle(entry.name, signal):
                yield Phrase("declarations.not_sent", signal=signal)


def _fault(what: Declared, period: Period) -> Phrase | None:
    if not 0 < period.end_us - period.start_us <= _LONGEST_DAYS * DAY_US:
        return Phrase("declarations.bad_period", days=_LONGEST_DAYS)
    amounts = (period.quantity, period.price, period.fixed_eur)
    if not all(each is None or (math.isfinite(each) and each >= 0) for each in amounts):
        return Phrase("declarations.bad_amount")
    if what in _OF_CAPACITY and (period.quantity is None or period.direction not in DIRECTIONS):
        return Phrase("declarations.needs_capacity")
    takes_quantity = what in _OF_CAPACITY or what is Declared.UNAVAILABLE
    has_money = period.price is not None or period.fixed_eur
    if (
        (period.quantity is not None and not takes_quantity)
        or (period.direction and what not in _OF_CAPACITY)
        or (has_money and what is not Declared.ASSIGNED)
    ):
        return Phrase("declarations.takes_no_amount")
    return None
