"""The frame layer of IEC 60870-5-104 §5, with no I/O: bytes and times in, frames out."""

import math
import struct
from collections import deque

from ccgd.adapters.iec104.settings import Iec104Timing

START = 0x68
HEAD_BYTES = 6
LONGEST_LENGTH = 253
MODULUS = 1 << 15
SUPERVISORY = 0x01
STARTDT_ACT = 0x07
STARTDT_CON = 0x0B
STOPDT_ACT = 0x13
STOPDT_CON = 0x23
TESTFR_ACT = 0x43
TESTFR_CON = 0x83
FUNCTIONS = {
    STARTDT_ACT: "STARTDT act",
    STARTDT_CON: "STARTDT con",
    STOPDT_ACT: "STOPDT act",
    STOPDT_CON: "STOPDT con",
    TESTFR_ACT: "TESTFR act",
    TESTFR_CON: "TESTFR con",
}
HEAD = struct.Struct("<BBHH")
"""Start, length, and the two halves of the control field."""


class PeerError(Exception):
    """The peer broke the protocol or fell silent. Its connection cannot go on."""


def control_frame(function: int) -> bytes:
    return HEAD.pack(START, 4, function, 0)


class Splitter:
    """Cuts a byte stream into frames."""

    def __init__(self) -> None:
        self._data = b""
        self._offset = 0

    def feed(self, data: bytes) -> None:
        self._data = self._data[self._offset :] + data
        self._offset = 0

    def next_frame(self) -> bytes | None:
        """The next whole frame, or None until more bytes come. Raises PeerError."""
        data, offset = self._data, self._offset
        if len(data) - offset < 2:
            return None
        length = data[offset + 1]
        if data[offset] != START or not 4 <= length <= LONGEST_LENGTH:
            raise PeerError(f"not an IEC 104 frame: {data[offset : offset + 6].hex(' ')}")
        end = offset + 2 + length
        if end > len(data):
            return None
        self._offset = end
        return data[offset:end]


class Session:
    """The sequence numbers, windows and timers of one connection. Counts never wrap."""

    def __init__(self, timing: Iec104Timing, now_s: float, silence_s: float = math.inf) -> None:
        """With `silence_s`, a peer must acknowledge a frame, or answer a test, within that time.

        The test tells a dead peer from one that is merely waiting out its own t2.
        """
        self.sent = 0
        self.acknowledged = 0
        self._received = 0
        self._confirmed = 0
        self._k = timing.k
        self._w = min(timing.w, timing.k)
        self._t1_s = timing.t1
        self._t2_s = timing.t2 if timing.t2 < timing.t1 else timing.t1 * 2 / 3
        self._t3_s = timing.t3
        self._silence_s = silence_s
        self._sent_s: deque[float] = deque()
        self._heard_s = now_s
        self._proved_s = now_s
        self._confirm_by_s = math.inf
        self._tested_s: float | None = None

    @property
    def room(self) -> int:
        """How many more I-frames the window k allows."""
        return self._k - len(self._sent_s)

    @property
    def must_confirm(self) -> bool:
        """w frames have come since our last acknowledgement."""
        return self._received - self._confirmed >= self._w

    @property
    def due_s(self) -> float:
        """When `tick` next has something to do."""
        return min(self._confirm_by_s, self._test_at_s(), self._give_up_at_s())

    def receive(self, frame: bytes, now_s: float) -> bytes | int:
        """Account for a frame. Gives its ASDU, its function, or SUPERVISORY. Raises PeerError."""
        _, length, first, second = HEAD.unpack_from(frame)
        self._heard_s = now_s
        if not first & 1:
            if first >> 1 != self._received % MODULUS:
                raise PeerError(f"frame {first >> 1} came instead of {self._received % MODULUS}")
            self._acknowledge(second >> 1)
            if self._received == self._confirmed:
                self._confirm_by_s = now_s + self._t2_s
            self._received += 1
            return frame[HEAD_BYTES:]
        if length != 4 or (first != SUPERVISORY and first not in FUNCTIONS):
            raise PeerError(f"malformed control frame: {frame[:8].hex(' ')}")
        if first == SUPERVISORY:
            self._acknowledge(second >> 1)
        elif first == TESTFR_CON:
            self._tested_s = None
            self._proved_s = now_s
        return int(first)

    def information(self, asdu: bytes, now_s: float) -> bytes:
        """The next I-frame. The caller has checked `room`."""
        head = HEAD.pack(START, len(asdu) + 4, self.sent % MODULUS << 1, self._confirm())
        self.sent += 1
        self._sent_s.append(now_s)
        return head + asdu

    def supervisory(self) -> list[bytes]:
        """An S-frame, if any frame received is still unacknowledged."""
        if self._received == self._confirmed:
            return []
        return [HEAD.pack(START, 4, SUPERVISORY, self._confirm())]

    def tick(self, now_s: float) -> list[bytes]:
        """The frames that the timers call for. Raises PeerError when the peer's time is up."""
        if now_s >= self._give_up_at_s():
            awaited = "acknowledgement" if self._sent_s else "answer to a test frame"
            since_s = self._sent_s[0] if self._sent_s else self._tested_s or now_s
            raise PeerError(f"no {awaited} for {now_s - since_s:.1f} s")
        frames = self.supervisory() if now_s >= self._confirm_by_s else []
        if now_s >= self._test_at_s():
            self._tested_s = now_s
            frames.append(control_frame(TESTFR_ACT))
        return frames

    def _test_at_s(self) -> float:
        if self._tested_s is not None:
            return math.inf
        idle_s = self._heard_s + self._t3_s
        return min(idle_s, self._doubted_s() + self._silence_s / 2) if self._sent_s else idle_s

    def _give_up_at_s(self) -> float:
        limit_s = self._sent_s[0] + self._t1_s if self._sent_s else math.inf
        if self._tested_s is None:
            return limit_s
        if self._sent_s:
            silent_s = self._doubted_s() + self._silence_s
            limit_s = min(limit_s, max(silent_s, self._tested_s + self._silence_s / 2))
        return min(limit_s, self._tested_s + self._t1_s)

    def _doubted_s(self) -> float:
        """Since when a frame has waited with no sign that the peer hears us."""
        return max(self._sent_s[0], self._proved_s)

    def _confirm(self) -> int:
        self._confirmed = self._received
        self._confirm_by_s = math.inf
        return self._received % MODULUS << 1

    def _acknowledge(self, number: int) -> None:
        count = (number - self.acknowledged) % MODULUS
        if count > len(self._sent_s):
            raise PeerError(f"it acknowledged up to frame {number}, which was not sent")
        self.acknowledged += count
        for _ in range(count):
            self._sent_s.popleft()
