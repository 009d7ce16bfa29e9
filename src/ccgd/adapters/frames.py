"""The latest raw frames of a link, kept for the console and `ccgd trace`."""

from collections import deque
from typing import NamedTuple

from ccgd.utc import now_us

RESTING_FRAMES = 32


class Frame(NamedTuple):
    number: int
    time_us: int
    sent: bool
    data: bytes
    """One whole frame as on the wire, inside any TLS."""


class FrameLog:
    """A ring of frames. Nothing is decoded until someone looks."""

    def __init__(self) -> None:
        # No tuples: a fleet's rings would give the garbage collector a great many to scan.
        self._frames: deque[bytes] = deque(maxlen=RESTING_FRAMES)
        self._times_us: deque[int] = deque(maxlen=RESTING_FRAMES)
        """Negative for a frame that was sent."""
        self._count = 0

    def add(self, sent: bool, data: bytes) -> None:
        self._count += 1
        self._frames.append(data)
        self._times_us.append(-now_us() if sent else now_us())

    def resize(self, frames: int) -> None:
        if frames != self._frames.maxlen:
            self._frames = deque(self._frames, maxlen=frames)
            self._times_us = deque(self._times_us, maxlen=frames)

    def after(self, number: int) -> list[Frame]:
        numbers = range(self._count, number, -1)
        newest = zip(numbers, reversed(self._times_us), reversed(self._frames), strict=False)
        return [Frame(each, abs(us), us < 0, data) for each, us, data in newest][::-1]
