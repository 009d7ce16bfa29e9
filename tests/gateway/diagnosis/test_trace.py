import asyncio

import pytest

from ccgd.adapters.frames import RESTING_FRAMES, FrameLog
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.diagnosis import trace

TESTFR = bytes.fromhex("680443000000")


def log_of(count, log=None):
    log = log or FrameLog()
    for _ in range(count):
        log.add(True, TESTFR)
    return log


async def test_missed_frames_and_a_fresh_link_are_told_and_a_stop_keeps_the_capture(
    tmp_path, monkeypatch, capsys
):
    def logs():
        yield (log := log_of(2))
        yield log
        yield log_of(RESTING_FRAMES + 5, log)
        yield from [log_of(3)] * 2

    turns = logs()

    async def ask(data, op, after, **_):
        await asyncio.sleep(0)
        if (log := next(turns, None)) is None:
            raise control.NotRunning("no gateway is running")
        frames = [frame._asdict() | {"hex": frame.data.hex()} for frame in log.after(after)]
        return {"protocol": "iec104", "side": "plant", "frames": frames}

    monkeypatch.setattr(control, "ask", ask)
    monkeypatch.setattr(trace, "_POLL_S", 0)
    with pytest.raises(InputError, match="no gateway"):
        await trace.Trace(tmp_path, "plant", "PV", True).run(None, tmp_path / "a.pcap")
    out, err = capsys.readouterr()
    shown = 2 + RESTING_FRAMES + 3
    assert out.splitlines()[2].startswith("... 5 frames missed")
    assert out.count("[68 04 43 00 00 00]") == shown
    assert "afresh" in err and f"{shown} frames, 5 missed" in err
    assert (tmp_path / "a.pcap").read_bytes().count(TESTFR) == shown
