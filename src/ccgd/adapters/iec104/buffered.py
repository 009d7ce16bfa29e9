"""Tells an RTU's old buffered events from its live ones, although its clock may be wrong."""

_TOLERANCE_US = 1_000_000
"""An event is old if it is this much older than the value that it would replace."""
_STEADY_US = 250_000
_STEADY_FOR_US = 1_000_000
_LONGEST_DOUBT_US = 5_000_000
"""A point that has had only old events for this long takes them, or it would stand still."""


class EventOrder:
    """A buffer is replayed faster than it was filled, while a slow clock lags steadily."""

    def __init__(self) -> None:
        self._held_us: dict[int, int] = {}
        """By address: when its latest value held, on the gateway's clock."""
        self._connected_us = 0
        """Stands for that time while the first interrogation is still to bring the values."""
        self._old_since_us: dict[int, int] = {}
        self._lag_us = 0
        """How far the RTU's clock is known to be behind."""
        self._first_old: tuple[int, int] | None = None
        """The arrival and lag of the first of the old events that have lagged alike."""

    def connected(self, now_us: int) -> None:
        self._held_us.clear()
        self._old_since_us.clear()
        self._connected_us = now_us

    def surveyed(self) -> None:
        self._connected_us = 0

    def present(self, address: int, held_us: int) -> None:
        """A value came that held at that time. One that was interrogated held as it arrived."""
        self._held_us[address] = held_us
        self._old_since_us.pop(address, None)

    def is_ahead(self, tag_us: int, arrived_us: int) -> bool:
        """Whether a tag shows the RTU's clock to be further ahead than was known.

        Such an event may be of any age. Ask before `is_old`, which learns from it.
        """
        return arrived_us - tag_us < self._lag_us - _TOLERANCE_US

    def is_old(self, address: int, tag_us: int, arrived_us: int) -> bool:
        """Take an event."""
        lag_us = arrived_us - tag_us
        self._lag_us = min(self._lag_us, lag_us)  # Nothing arrives before it happens.
        held_us = min(self._held_us.get(address, self._connected_us), arrived_us)
        if tag_us + self._lag_us < held_us - _TOLERANCE_US:
            if self._first_old is None or abs(lag_us - self._first_old[1]) > _STEADY_US:
                self._first_old = arrived_us, lag_us
            steady = arrived_us - self._first_old[0] >= _STEADY_FOR_US
            since_us = self._old_since_us.setdefault(address, arrived_us)
            if not steady and arrived_us - since_us < _LONGEST_DOUBT_US:
                return True
            self._lag_us, self._first_old = lag_us, None
        self.present(address, tag_us + self._lag_us)
        return False
