"""From consignas to the activations that the operator settles (P.O. 7.5 §4 and §8)."""

from dataclasses import dataclass, replace

import numpy as np

from ccgd.gateway.compliance.sending import Sending
from ccgd.gateway.compliance.signals import Record, known
from ccgd.gateway.compliance.srad_terms import Calendar
from ccgd.gateway.services import availability
from ccgd.gateway.services.srad import is_second_of_the_day
from ccgd.gateway.site.srad import SradRules
from ccgd.signals import Signal
from ccgd.tables.times import MINUTE_US, SECOND_US

_OVERRUN_US = MINUTE_US
SENT_SOONER = "srad_sent_sooner"
"""In a record from the journal: by how many seconds each consigna may have been sent sooner."""


@dataclass(frozen=True)
class Activation:
    sent_us: int
    earliest_us: int
    """It may have been sent as early as this."""
    released_us: int | None
    start_us: int
    end_us: int
    """Its start, if nothing fell due."""
    assigned_mw: float
    """0 outside the service."""
    flags: tuple[str, ...] = ()


def settled(
    sending: Sending, released_us: int | None, calendar: Calendar, rules: SradRules
) -> Activation:
    """§4 and §8. Nothing is due outside the service period."""
    start_us = availability.settled_start_us(sending.sent_us, rules)
    if (called := calendar.called(sending.sent_us)) is None:
        return Activation(*sending, released_us, start_us, start_us, 0, ("outside_service",))
    terms, until_us = called
    end_us = min(availability.settled_end_us(start_us, released_us, rules), max(start_us, until_us))
    flags = ("sent_unseen",) if sending.earliest_us < sending.sent_us else ()
    return Activation(*sending, released_us, start_us, end_us, terms.assigned_mw, flags)


def find_activations(record: Record, calendar: Calendar, rules: SradRules) -> list[Activation]:
    """The journal numbers its consignas, since one may follow another that was never ended."""
    consigna = record[Signal.SRAD].good()
    turns = np.flatnonzero(np.diff(consigna.value, prepend=0)).tolist()
    found: list[Activation] = []
    for on, off in zip(turns, [*turns[1:], None], strict=False):
        if not consigna.value[on]:
            continue
        sent_us = int(consigna.start_us[on])
        sooner_s = known(record[SENT_SOONER].at(np.array([sent_us]))[0]) or 0
        earliest_us = int(consigna.end_us[on - 1]) - round(sooner_s * SECOND_US) if on else 0
        released_us = None if off is None or consigna.value[off] else int(consigna.start_us[off])
        activation = settled(Sending(sent_us, earliest_us), released_us, calendar, rules)
        last_seen_us = min(int(consigna.end_us[(off or 0) - 1]), record.now_us)
        past_us = last_seen_us - availability.settled_end_us(activation.start_us, None, rules)
        flags = {
            "second_of_day": bool(found) and is_second_of_the_day(found[-1].sent_us, sent_us),
            "overran": past_us > max(_OVERRUN_US, consigna.cycle_us or 0),
        }
        raised = (flag for flag, is_so in flags.items() if is_so)
        found.append(replace(activation, flags=(*activation.flags, *raised)))
    return found
