import asyncio
import signal
import socket
import time
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest

from ccgd.adapters.clock import ClockSettings, chrony, kernel_state, read_clock, watch_clock
from ccgd.adapters.clock import gpsd as gpsd_module
from ccgd.adapters.clock import watching as watching_module
from ccgd.adapters.clock.reasons import GpsdDoesNotAnswer
from tests.support.chrony import chronyd, gpsd
from tests.support.tools import HOST, free_port, until


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(watching_module, "PERIOD_S", 0.02)


class Seen:
    def __init__(self):
        self.states = []
        self.steps = []

    async def next(self, words):
        """The first state from now on whose detail has these words."""
        start = len(self.states)
        found = await until(lambda: [s for s in self.states[start:] if words in str(s.detail)], 20)
        return found[0]


@asynccontextmanager
async def watched(**settings):
    seen = Seen()
    async with asyncio.TaskGroup() as tasks:
        watch = watch_clock(ClockSettings(**settings), seen.states.append, seen.steps.append)
        task = tasks.create_task(watch)
        yield seen
        task.cancel()


async def test_gps_is_claimed_only_while_the_receiver_sends():
    async with chronyd() as receiver, watched(chrony_port=receiver.port) as seen:
        state = await seen.next("follows GPS")
        assert (state.source, state.locked) == ("gps", True)
        assert 0 < state.error_ms < 10
        receiver.sending = False
        state = await seen.next("GPS has gone silent")
        assert (state.source, state.locked) == ("none", False)
        receiver.sending = True
        assert (await seen.next("follows GPS")).source == "gps"
        assert seen.steps == []


@pytest.mark.parametrize("offset_s", [0.25, -0.25])
async def test_a_system_clock_far_from_the_receiver_is_not_gps_time(offset_s):
    async with chronyd(offset_s=offset_s) as receiver, watched(chrony_port=receiver.port) as seen:
        state = await seen.next("has not brought the system clock")
        assert 249 < state.error_ms < 260
        assert not any(state.source == "gps" for state in seen.states)


@pytest.mark.parametrize(
    ("refclock", "error_ms"),
    [("refid NMEA delay 0.2", 105), ("refid GPS delay 0.2", 105), ("refid NMEA", None)],
)
async def test_sentences_alone_are_not_gps_time(refclock, error_ms):
    async with chronyd(refclock) as receiver, watched(chrony_port=receiver.port) as seen:
        state = await seen.next("with no pulse")
    assert state[:3] == ("kernel", error_ms and pytest.approx(error_ms, abs=6), True)


@pytest.mark.parametrize(("refid", "stratum"), [("PPS", 1), ("GPS", 10)])
async def test_pulses_with_no_source_of_seconds_are_not_gps_time(refid, stratum):
    async with chronyd(f"refid {refid} pps", extra=f"local stratum {stratum}") as receiver:
        async with watched(chrony_port=receiver.port) as seen:
            state = await seen.next("confirms the second")
        assert state[:3] == ("none", None, False)


async def test_a_local_stratum_is_no_source():
    async with chronyd("noselect", extra="local stratum 1") as receiver:
        async with watched(chrony_port=receiver.port) as seen:
            state = await seen.next("its own clock")
        assert state[:3] == ("none", None, False)


@pytest.mark.parametrize("stratum", [1, 2])
async def test_a_server_is_gps_only_if_declared_and_at_stratum_1(stratum):
    port = free_port()
    serving = f"port {port}\nbindaddress {HOST}\nallow {HOST}\nlocal stratum {stratum}"
    asking = f"server localhost port {port} minpoll -4 maxpoll -4"
    async with chronyd("noselect", extra=serving), chronyd("noselect", extra=asking) as client:
        for declared in ([], ["192.0.2.1"], [HOST], ["LocalHost"]):
            settings = {"chrony_port": client.port, "max_error_ms": 1000, "gps_servers": declared}
            async with watched(**settings) as seen:
                state = await seen.next(f"follows {HOST}")
            is_gps = stratum == 1 and declared in ([HOST], ["LocalHost"])
            assert (state.source, state.gps_server) == (("gps", HOST) if is_gps else ("ntp", None))


async def test_a_frozen_chronyd_stops_the_claim(monkeypatch):
    monkeypatch.setattr(chrony, "_TIMEOUT_S", 0.3)
    async with chronyd() as receiver, watched(chrony_port=receiver.port) as seen:
        await seen.next("follows GPS")
        receiver.process.send_signal(signal.SIGSTOP)
        assert (await seen.next("chrony does not answer")).source == kernel_state().source


async def test_gps_needs_a_fresh_fix_where_gpsd_is_configured(monkeypatch):
    monkeypatch.setattr(gpsd_module, "REPORT_LIFE_S", 0.5)
    async with chronyd() as receiver, gpsd() as fake:
        settings = {"chrony_port": receiver.port, "gpsd": {"port": fake.port}}
        async with watched(**settings) as seen:
            for report, words in [
                ({"mode": 1}, "no fix"),
                ({"mode": 3, "status": 5}, "no fix"),
                (None, "reports nothing"),
            ]:
                fake.report = {"mode": 3}
                await seen.next("follows GPS")
                fake.report = report
                assert (await seen.next(words))[:3] == ("none", None, False)
        fake.report = {"mode": 2}
        assert (await read_clock(ClockSettings(**settings))).source == "gps"
        absent = ClockSettings(chrony_port=receiver.port, gpsd={"port": free_port()})
        assert (await read_clock(absent))[:4] == ("none", None, False, GpsdDoesNotAnswer())


async def test_something_else_on_the_port_is_not_believed():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind((HOST, 0))
        other.setblocking(False)
        for junk in (b"?", bytes(200)):
            asking = asyncio.create_task(chrony.ask_chrony(other.getsockname()[1]))
            _, peer = await asyncio.get_running_loop().sock_recvfrom(other, 1024)
            other.sendto(junk, peer)
            assert await asking is None


def test_the_site_outranks_the_environment_which_outranks_the_default(monkeypatch):
    monkeypatch.delenv("CCGD_CHRONY_PORT", raising=False)
    assert chrony.chrony_port(ClockSettings()) == 323
    monkeypatch.setenv("CCGD_CHRONY_PORT", "0")
    assert chrony.chrony_port(ClockSettings()) == 0
    assert chrony.chrony_port(ClockSettings(chrony_port=1323)) == 1323


async def test_each_step_of_the_wall_clock_is_told_once(monkeypatch):
    shifted = SimpleNamespace(monotonic_ns=time.monotonic_ns, time_ns=time.time_ns)
    monkeypatch.setattr(watching_module, "time", shifted)
    async with watched(chrony_port=0) as seen:
        for shift_ns in (0, -3600 * 10**9, -3599_950 * 10**6):
            shifted.time_ns = lambda shift_ns=shift_ns: time.time_ns() + shift_ns
            await seen.next("kernel")
            await seen.next("kernel")
    assert seen.steps == pytest.approx([-3_600_000, 50], abs=1)
