"""The latest raw frames of a link, kept for the console and `ccgd trace`."""

from collections import deque
from itertools import islice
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
        self._frames: deque[tuple[int, int, bool, bytes]] = deque(maxlen=RESTING_FRAMES)
        self._count = 0

    def add(self, sent: bool, data: bytes) -> None:
        self._count += 1
        self._frames.append((self._count, now_us(), sent, data))

    def resize(self, frames: int) -> None:
        if frames != self._frames.maxlen:
            self._frames = deque(self._frames, maxlen=frames)

    def after(self, number: int) -> list[Frame]:
        newest = islice(reversed(self._frames), max(0, self._count - number))
        return [Frame(*frame) for frame in newest][::-1]
