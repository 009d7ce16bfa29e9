"""Which events of an archive also stay in the journal, so that later periods do without its file.

`verify` holds every archive to this rule, so a change of it is a new version of their format.
"""

from heapq import heappop, heappush

import orjson

from ccgd.gateway.events import Kind
from ccgd.gateway.journal.chain import Row
from ccgd.signals import ACTIVATIONS, POWER_LIMITS
from ccgd.tables.times import HOUR_US

LIMITS_KEPT_US = HOUR_US
"""A check on limits looks back so far."""
_LATEST_KEPT = {Kind.ORDER_RECEIVED, Kind.ORDER_REFUSED, Kind.PLANT_LINK, Kind.CENTRE_LINK}
_PLENTIFUL = (
    *("order_", "plant_", "alarm_", "cut_", Kind.CENTRE_LINK, Kind.STATE_CHANGED),
    *(Kind.PEER_TURNED_AWAY, Kind.OWN_LIMIT, Kind.SPLIT_EVENT),
)
_BREACHES = ('"srap_breach"', '"srad_breach"')

_Subject = tuple[str | None, ...]


class Keeping:
    """Every event of the rare kinds; every order of an activation; every breach, and every alarm of
    no plant; the latest order, refusal and change of link of each plant, signal and centre; the
    last hour's limits, with those that stood before; the last event of each run; and the archive's
    own first and last.
    """

    def __init__(self, first: int, last: int) -> None:
        self._kept, self._first = {first, last}, first
        self._latest: dict[_Subject, int] = {}
        self._limits: list[tuple[int, int, _Subject]] = []
        self._moved: set[str] = set()

    def add(self, row: Row) -> None:
        seq, time_us, kind, plant, _, _, text, _ = row
        if not kind.startswith(_PLENTIFUL):
            self._kept.add(seq)
            if kind == Kind.GATEWAY_STARTED:
                self._kept.add(max(seq - 1, self._first))
        else:
            self._moved.add(kind)
        if kind in _LATEST_KEPT:
            fields = orjson.loads(text)
            subject = kind, plant, (signal := fields.get("signal")), fields.get("centre")
            if signal in ACTIVATIONS:
                self._kept.add(seq)
            elif kind == Kind.ORDER_RECEIVED and signal in POWER_LIMITS:
                heappush(self._limits, (time_us, seq, subject))
            else:
                self._latest[subject] = seq
        elif kind.startswith("alarm_") and (plant is None or any(it in text for it in _BREACHES)):
            self._kept.add(seq)
        while self._limits and self._limits[0][0] <= time_us - LIMITS_KEPT_US:
            _, earlier, limited = heappop(self._limits)
            self._latest[limited] = max(earlier, self._latest.get(limited, 0))

    @property
    def kept(self) -> list[int]:
        return sorted({*self._kept, *self._latest.values(), *(it[1] for it in self._limits)})

    @property
    def moved(self) -> tuple[str, ...]:
        """The kinds of which the journal may no longer have every event."""
        return tuple(sorted(self._moved))
