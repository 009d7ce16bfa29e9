"""What is known of one command of one plant, and when it may next be written."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

from ccgd.gateway.core.orders import Delivery
from ccgd.gateway.core.rate_limit import RateLimit
from ccgd.reason import Reason

_FIRST_PAUSE_S = 0.1
_PAUSE_IN_DEADLINE_S = 0.2
"""Invariant 4."""
_LONGEST_PAUSE_S = 2.0
_LONGEST_PAUSE_IF_LOST_S = 10.0
"""A plant that takes a value and does not keep it may be wearing out its memory."""
_READING_S = 1.0
_SETBACKS_FOR_TROUBLE = 4
STEADY_S = 15.0
"""Longer than any read-back takes to find that a value has been lost."""


class Evidence(Enum):
    NONE = auto()
    """Nothing shows what the plant holds now."""
    HOLDS = auto()
    """It confirmed the expected value, or reads as it, and has been in touch ever since."""
    CONTRADICTED = auto()
    """It reads otherwise. Invariant 6: only a reading ends that, or an order for another value."""


@dataclass(slots=True, eq=False)
class Write:
    value: float
    deliveries: list[Delivery]
    raises: bool
    ends_cut: bool
    sent: bool = False
    withdrawn: bool = False
    lost: bool = False
    """The plant restarted after it left, so its confirmation shows nothing."""


@dataclass(slots=True)
class Output:
    evidence: Evidence = Evidence.NONE
    expected: float | None = None
    value: float | None = None
    """The last that it confirmed or read as, however long ago."""
    may_be_on: bool = False
    """Of a switch: it is on, or was told to be and did not say no."""
    write: Write | None = None
    why: Reason | None = None
    """Why a write is owed, where no new order is the cause."""
    trouble: Reason | None = None
    """The plant keeps turning down or losing the value."""
    ready_s: float = -math.inf
    steady_s: float = -math.inf
    """Until then, a plant that has lost the value is not trusted to keep it."""
    setbacks: int = 0
    rewrites: RateLimit = field(default_factory=RateLimit)
    steps: RateLimit = field(default_factory=lambda: RateLimit(burst=1))
    echoes: RateLimit = field(default_factory=RateLimit)
    _awaits_reading: bool = False

    @property
    def trusted(self) -> bool:
        is_unsteady = self.trouble is not None and self.steady_s > -math.inf
        return self.evidence is Evidence.HOLDS and not is_unsteady

    def holds(self, value: float) -> bool:
        return self.evidence is Evidence.HOLDS and self.expected == value and self.write is None

    def lose_touch(self) -> None:
        if self.evidence is Evidence.HOLDS:
            self.evidence = Evidence.NONE
        self._awaits_reading, self.ready_s = False, -math.inf

    def taken(self, value: float, now_s: float, in_deadline: bool) -> None:
        """The plant has confirmed a write."""
        if self.evidence is Evidence.CONTRADICTED and value == self.expected:
            self._awaits_reading = True
            self.ready_s = now_s + max(_READING_S, self._pause_s(in_deadline, lost=True))
            self.setbacks += 1
        else:
            if value != self.expected:
                self.steady_s = -math.inf
            self.agreed(value, value)
            self.recover(now_s)
        self.may_be_on = bool(value) or (self.may_be_on and self._awaits_reading)

    def agreed(self, value: float, expected: float | None) -> None:
        if self._awaits_reading:
            self._awaits_reading, self.ready_s = False, -math.inf
        self.evidence, self.value, self.expected = Evidence.HOLDS, value, expected

    def recover(self, now_s: float) -> None:
        if self.evidence is Evidence.HOLDS and now_s >= self.steady_s:
            self.steady_s, self.setbacks, self.trouble = -math.inf, 0, None

    def failed(self, reason: Reason, now_s: float, in_deadline: bool) -> None:
        self.ready_s = now_s + self._pause_s(in_deadline, lost=False)
        self.setbacks += 1
        self._note_trouble(reason)

    def lost(self, reason: Reason, now_s: float, in_deadline: bool) -> None:
        """A plant that confirms a value and then loses it gets it back at once, the first time."""
        if self._awaits_reading or self.setbacks:
            pause_s = self._pause_s(in_deadline, lost=True)
            held = self.evidence is Evidence.HOLDS and self.ready_s <= now_s
            is_news = self._awaits_reading or held
            self.ready_s = now_s + pause_s if is_news else min(self.ready_s, now_s + pause_s)
        self._awaits_reading, self.steady_s = False, now_s + STEADY_S
        self._note_trouble(reason)

    def rest(self) -> None:
        """Nothing is wanted of it any longer."""
        self.why, self.trouble, self.setbacks = None, None, 0

    def _pause_s(self, in_deadline: bool, lost: bool) -> float:
        longest_s = _LONGEST_PAUSE_IF_LOST_S if lost else _LONGEST_PAUSE_S
        pause_s: float = _FIRST_PAUSE_S * 2 ** min(self.setbacks, 10)
        return min(pause_s, _PAUSE_IN_DEADLINE_S if in_deadline else longest_s)

    def _note_trouble(self, reason: Reason) -> None:
        if self.setbacks >= _SETBACKS_FOR_TROUBLE:
            self.trouble = reason
