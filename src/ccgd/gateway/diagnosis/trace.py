"""Follows one link of a running gateway, frame by frame."""

import asyncio
import math
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ccgd.adapters.describe import describe_frame
from ccgd.adapters.frames import Frame
from ccgd.adapters.tls import reason_of
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.diagnosis.pcap import Capture
from ccgd.tables.terminal import printable
from ccgd.tables.times import from_us
from ccgd.words import Phrase, language, say
from ccgd.words.foreign import translated_frame

_POLL_S = 0.25
_PROTOCOLS = {
    "iec104": "IEC 104",
    "modbus": "Modbus TCP",
    "modbus-rtu": "Modbus RTU",
    "iccp": "ICCP",
}


class Trace:
    """Frames go to standard output, and remarks to standard error."""

    def __init__(self, data: Path, side: str, name: str, with_hex: bool) -> None:
        self._data, self._side, self._name, self._with_hex = data, side, name, with_hex
        self._last: Frame | None = None
        self._shown = 0
        self._missed = 0

    async def run(self, seconds: float | None, pcap: Path | None) -> None:
        """Until the time is up or it is cancelled. It begins with the frames just before."""
        end_s = time.monotonic() + (math.inf if seconds is None else seconds)
        protocol, frames = await self._fetch()
        with ExitStack() as stack:
            file = stack.enter_context(_new_file(pcap)) if pcap else None
            capture = Capture(file, protocol, self._side == "centre") if file else None
            _say(say("doctor.trace_begins", name=self._name, protocol=_PROTOCOLS[protocol]))
            stack.callback(self._sum_up, pcap)
            while True:
                for frame in frames:
                    if capture:
                        capture.add(frame)
                    self._show(frame, protocol)
                sys.stdout.flush()
                if (left_s := end_s - time.monotonic()) <= 0:
                    return
                await asyncio.sleep(min(_POLL_S, left_s))
                now_speaks, frames = await self._fetch()
                if now_speaks != protocol:
                    raise InputError(Phrase("doctor.trace_changed"))

    async def _fetch(self) -> tuple[str, list[Frame]]:
        # The last frame is asked for again: only a log that has started afresh then gives nothing.
        answer = await self._ask(self._last.number - 1 if self._last else 0)
        if self._last and not answer["frames"]:
            _say(say("doctor.trace_afresh"))
            self._last = None
            answer = await self._ask(0)
        frames = [
            Frame(each["number"], each["time_us"], each["sent"], bytes.fromhex(each["hex"]))
            for each in answer["frames"]
        ]
        return answer["protocol"], [frame for frame in frames if frame != self._last]

    async def _ask(self, after: int) -> Any:
        link: dict[str, Any] = {"link": self._name, "side": self._side}
        answer = await control.ask(self._data, "frames", after=after, trace=True, **link)
        if answer["side"] != self._side:
            raise InputError(
                Phrase("doctor.trace_other_side", name=self._name, side=answer["side"])
            )
        return answer

    def _show(self, frame: Frame, protocol: str) -> None:
        if self._last and (missed := frame.number - self._last.number - 1) > 0:
            self._missed += missed
            print(say("doctor.trace_gap", count=missed))
        self._last = frame
        self._shown += 1
        text = describe_frame(protocol, self._side, frame.sent, frame.data)
        if protocol != "iccp":  # Its points have users' names.
            text = translated_frame(text, language())
        raw = f"  [{frame.data.hex(' ')}]" if self._with_hex else ""
        way = "->" if frame.sent else "<-"
        print(f"{from_us(frame.time_us):%H:%M:%S.%f} {way} {printable(text)}{raw}")

    def _sum_up(self, pcap: Path | None) -> None:
        missed = say("doctor.trace_missed", count=self._missed) if self._missed else ""
        _say(
            say("doctor.trace_frames", count=self._shown, missed=missed)
            + (say("doctor.trace_capture", path=pcap) if pcap else "")
        )


@contextmanager
def _new_file(path: Path) -> Iterator[BinaryIO]:
    """Unbuffered, so that the capture is whole however the trace ends."""
    try:
        with path.open("wb", buffering=0) as file:
            yield file
    except BrokenPipeError:
        raise  # Whoever read our output has left, which is not this file's fault.
    except OSError as error:
        raise InputError(
            Phrase("doctor.trace_unwritable", path=path, cause=reason_of(error))
        ) from None


def _say(remark: str) -> None:
    print(printable(remark), file=sys.stderr)
