"""The frame layer of IEC 60870-5-104 §5, with no I/O: bytes and times in, frames out."""

import math
import struct
from collections import deque

from ccgd.adapters.iec104 import reasons
from ccgd.adapters.iec104.settings import Iec104Timing
from ccgd.reason import Reason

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
_STANDARD_T1_S = 15.0


class PeerError(Exception):
    """The peer broke the protocol or fell silent. Its connection cannot go on."""

    def __init__(self, why: Reason) -> None:
        super().__init__(str(why))
        self.why = why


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

    @property
    def fed_bytes(self) -> int:
        """Of the latest read, with what was left of those before."""
        return len(self._data)

    def next_frame(self) -> bytes | None:
        """The next whole frame, or None until more bytes come. Raises PeerError."""
        data, offset = self._data, self._offset
        if len(data) - offset < 2:
            return None
        length = data[offset + 1]
        if data[offset] != START or not 4 <= length <= LONGEST_LENGTH:
            raise PeerError(reasons.NotAFrame(data[offset : offset + 6].hex(" ")))
        end = offset + 2 + length
        if end > len(data):
            return None
        self._offset = end
        return data[offset:end]


class Session:
    """The sequence numbers, windows and timers of one connection. Counts never wrap."""

    def __init__(self, timing: Iec104Timing, now_s: float, silence_s: float = math.inf) -> None:
        """A plant has a `silence_s`, within which it must acknowledge a frame or answer a test.

        The test tells a dead peer from one that is merely waiting out its own t2. A plant may also
        count frames from 1, which is harmless since TCP cannot have lost frame 0.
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
        self._is_plant = silence_s < math.inf
        self._counts_ours_from = 0
        self._excused_until_s = 0.0
        self._excuses = 0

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

    def excuse(self, until_s: float) -> None:
        """An interrogation has left, and some RTUs answer nothing at all while they prepare it."""
        self._excuses += 1
        self._excused_until_s = max(self._excused_until_s, until_s)

    def end_excuse(self, now_s: float) -> None:
        """The RTU has answered, and has a moment more to catch up."""
        self._excused_until_s = min(self._excused_until_s, now_s + self._silence_s / 2)

    def doubt_excuse(self) -> None:
        """An urgent order cannot wait for a connection that may be dead, unless it is new."""
        if self._excuses > 1:
            self._excused_until_s = 0.0

    def receive(self, frame: bytes, now_s: float) -> bytes | int:
        """Account for a frame. Gives its ASDU, its function, or SUPERVISORY. Raises PeerError."""
        _, length, first, second = HEAD.unpack_from(frame)
        self._heard_s = now_s
        if not first & 1:
            if first >> 1 != self._received % MODULUS:
                if not self._is_plant or (self._received, first >> 1) != (0, 1):
                    expected = self._received % MODULUS
                    raise PeerError(reasons.FrameOutOfSequence(first >> 1, expected))
                self._received = self._confirmed = 1
            self._acknowledge(second >> 1)
            if self._received == self._confirmed:
                self._confirm_by_s = now_s + self._t2_s
            self._received += 1
            return frame[HEAD_BYTES:]
        if length != 4 or (first != SUPERVISORY and first not in FUNCTIONS):
            raise PeerError(reasons.MalformedControlFrame(frame[:8].hex(" ")))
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
            missing = reasons.NoAcknowledgement if self._sent_s else reasons.TestFrameUnanswered
            since_s = self._sent_s[0] if self._sent_s else self._tested_s or now_s
            raise PeerError(missing(round(now_s - since_s, 1)))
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
        return max(self._limit_s(), self._excused_until_s)

    def _limit_s(self) -> float:
        limit_s = self._sent_s[0] + self._t1_s if self._sent_s else math.inf
        if self._is_plant and self._sent_s and self._proved_s > self._sent_s[0]:
            # It answers tests, so it is waiting out a t2 that was chosen for the standard's t1.
            limit_s = max(limit_s, self._sent_s[0] + _STANDARD_T1_S)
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
        count = (number - self._counts_ours_from - self.acknowledged) % MODULUS
        if count > len(self._sent_s):
            if not self._is_plant or self._counts_ours_from or count > len(self._sent_s) + 1:
                raise PeerError(reasons.UnsentFrameAcknowledged(number))
            self._counts_ours_from, count = 1, count - 1
        self.acknowledged += count
        for _ in range(count):
            self._sent_s.popleft()
