"""When nothing at all may be sent on a connection."""

import math
from collections.abc import Sequence

from ccgd.adapters.modbus.closings import CLOSING_S, Closings
from ccgd.adapters.modbus.unit import Unit

_BETWEEN_PIECES_S = 0.1
"""A USB adapter hands a reply over in pieces 16 ms apart, and later on a busy machine."""
_PIECE_BYTES = 16
_LONGEST_FRAME_BYTES = 256
_FRAME_MARGIN_S = 0.5


class Quiet:
    def __init__(self) -> None:
        self.until_s = 0.0
        self.closes = False
        """The device closed its last connection after one reply, so that is waited for."""
        self.closings = Closings()
        self._frames = 0
        self._opened_s = self._framed_s = 0.0
        self._busy_since_s = math.inf
        self._gap_s = self._byte_s = self._connect_delay_s = 0.0

    def suit(self, units: Sequence[Unit]) -> None:
        """The most demanding unit decides for all."""
        self._gap_s = max((unit.gap_s for unit in units), default=0.0)
        self._byte_s = max((unit.byte_s for unit in units), default=0.0)
        self._connect_delay_s = max((u.settings.connect_delay_s for u in units), default=0.0)

    def opened(self, now_s: float) -> None:
        self._frames, self._opened_s = 0, now_s
        self.until_s = max(now_s + self._connect_delay_s, self._framed_s + self._gap_s)

    def closed_by_habit(self, now_s: float, wanted: bool) -> bool:
        """The device closed the connection, while something was `wanted` of it or not."""
        if not self._frames:
            return self.closings.with_no_reply(not wanted and now_s - self._opened_s > CLOSING_S)
        self.closes = self._frames == 1 and now_s - self._framed_s < CLOSING_S
        return self.closings.after_replies(now_s, self.closes)

    def sent(self, ends_s: float) -> None:
        self.until_s = ends_s + self._gap_s
        self._busy_since_s = math.inf

    def framed(self, now_s: float) -> None:
        self._frames += 1
        self._framed_s = now_s

    def heard(self, now_s: float, mid_frame: bool) -> None:
        """Bytes came. What goes on for longer than any frame is noise, and is talked over."""
        self._busy_since_s = min(self._busy_since_s, now_s)
        wait_s = self._gap_s
        if mid_frame:
            wait_s = max(wait_s, _BETWEEN_PIECES_S + _PIECE_BYTES * self._byte_s)
        elif self.closes and self._frames == 1:
            wait_s = max(wait_s, CLOSING_S)
        noise_s = self._busy_since_s + _LONGEST_FRAME_BYTES * self._byte_s + _FRAME_MARGIN_S
        self.until_s = min(now_s, noise_s) + wait_s
