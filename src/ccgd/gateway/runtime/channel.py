"""What a courier knows of one signal of its plant."""

import math
from dataclasses import dataclass

from ccgd.gateway.runtime.orders import Part

_FIRST_PAUSE_S = 0.1
_LONGEST_PAUSE_S = 2.0
_SETBACKS_FOR_TROUBLE = 4
_STEADY_S = 15.0
"""Longer than any read-back takes to find that a value has been lost."""
_REPEAT_RECORD_S = 60.0


@dataclass(slots=True, eq=False)
class Write:
    value: float
    parts: list[Part]


@dataclass(slots=True)
class Channel:
    held: float | None = None
    """What the plant has confirmed, while we have no cause to doubt it."""
    write: Write | None = None
    why: str | None = None
    """Why the next write is needed, where no new order is the cause."""
    trouble: str | None = None
    """The plant keeps turning down or losing the value."""
    ready_s: float = 0.0
    _setbacks: int = 0
    _loses: bool = False
    _held_s: float = -math.inf
    _recorded_s: float = -math.inf

    def start_afresh(self) -> None:
        """A new order or a new connection owes nothing to earlier failures."""
        self.ready_s, self._setbacks = 0.0, 0

    def succeeded(self, value: float, now_s: float) -> None:
        self.held, self._held_s = value, now_s
        if not self._loses:
            self.trouble, self._setbacks = None, 0

    def failed(self, reason: str, now_s: float) -> None:
        self._setbacks += 1
        pause_s = _FIRST_PAUSE_S * 2 ** min(self._setbacks - 1, 10)
        self.ready_s = now_s + min(pause_s, _LONGEST_PAUSE_S)
        if self._setbacks >= _SETBACKS_FOR_TROUBLE:
            self.trouble = reason

    def lost(self, reason: str, now_s: float) -> None:
        """A plant that confirms a value and then loses it gets it back at once, the first time."""
        self.held, self.why = None, reason
        if self._loses and now_s - self._held_s < _STEADY_S:
            self.failed(reason, now_s)
        else:
            self._loses, self._setbacks = True, 0

    def recovers(self, now_s: float) -> bool:
        """True, once, when a value that was lost before has held for long enough."""
        if not self._loses or self.held is None or now_s - self._held_s < _STEADY_S:
            return False
        self._loses, self._setbacks, self.trouble = False, 0, None
        return True

    def may_record(self, now_s: float) -> bool:
        """Bounds the events of a write that repeats by itself."""
        if now_s < self._recorded_s + _REPEAT_RECORD_S:
            return False
        self._recorded_s = now_s
        return True
