"""The controlling station's end of a link to one plant."""

import asyncio
import itertools
import time
from collections.abc import Callable, Mapping

import structlog

from ccgd.adapters.backoff import LONGEST_WAIT_S, Backoff, attach
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import apci, asdu
from ccgd.adapters.iec104.apci import PeerError
from ccgd.adapters.iec104.commands import Commands, Write
from ccgd.adapters.iec104.connection import Connection
from ccgd.adapters.iec104.monitor import Monitor
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.values import command_body, watchdog_value
from ccgd.adapters.tls import explain
from ccgd.adapters.vocabulary import Done, PlantHandler

WATCHDOG = "watchdog"
_ASK_AGAIN_S = 2.0
"""After a refused interrogation, as from a plant that is still starting."""
_MAX_WARNINGS = 16
_log = structlog.get_logger()


class Client:
    """A PlantLink."""

    def __init__(
        self,
        settings: Iec104Plant,
        signals: Mapping[str, Iec104Signal],
        handler: PlantHandler,
        frames: FrameLog,
    ) -> None:
        self._settings = settings
        self._signals = signals
        self._handler = handler
        self._frames = frames
        self._backoff = Backoff()
        self._monitor = Monitor(settings, signals, handler, self._warn)
        self._connection: _PlantConnection | None = None
        self._up: bool | None = None
        self._warned: set[str] = set()

    def misfit(self, signal: str, value: float) -> str | None:
        if signal not in self._signals:
            return f"the profile has no {signal}"
        try:
            command_body(self._signals[signal], value)
        except ValueError as error:
            return str(error)
        return None

    def write(self, signal: str, value: float, done: Done, urgent: bool = False) -> None:
        connection = self._connection
        failure = self.misfit(signal, value)
        if failure or connection is None or not connection.in_use:
            asyncio.get_running_loop().call_soon(done, failure or "the plant is not connected")
            return
        point = self._signals[signal]
        body = command_body(point, value)

        def ended(failure: str | None) -> None:
            if failure is None and signal != WATCHDOG:
                self._monitor.confirmed(signal, asdu.read_value(point.type, body))
            done(failure)

        connection.commands.add(Write(point, body, ended, urgent))
        self._monitor.writing(signal)

    def expedite(self, signal: str) -> None:
        if self._connection is not None:
            self._connection.commands.expedite(self._signals[signal].address)

    def hurry(self) -> None:
        self._backoff.hurry()

    async def run(self) -> None:
        self._up = None
        async with asyncio.TaskGroup() as tasks:
            if WATCHDOG in self._signals:
                tasks.create_task(self._feed_watchdog(self._signals[WATCHDOG]))
            while True:
                try:
                    await self._converse()
                except OSError as error:
                    self._link_changed(False, explain(error))
                await self._backoff.wait()

    async def _converse(self) -> None:
        """Connect, and return when that connection has ended."""
        settings = self._settings
        socket = await self._backoff.dial(settings.host, settings.port, settings.t0)
        stage = "the TLS handshake"
        connection = _PlantConnection(
            settings, self._frames, self._monitor, self._link_changed, self._warn
        )
        try:
            async with self._backoff.handshake(settings.t0):
                await attach(lambda: connection, socket, settings.host, settings.tls)
                stage = "STARTDT"
                self._connection = connection
                connection.write([apci.control_frame(apci.STARTDT_ACT)])
                await connection.greeted.wait()
            if connection.rebuff is not None:
                hint = "; does it accept our certificate?" if settings.tls else ""
                raise OSError(f"no answer to STARTDT: {connection.rebuff}{hint}")
            began_s = time.monotonic()
            await connection.ended.wait()
            # A plant that answers and then hangs up must not be called ten times a second.
            if time.monotonic() - began_s > LONGEST_WAIT_S:
                self._backoff.reset()
        except TimeoutError:
            raise TimeoutError(f"no answer to {stage}") from None
        finally:
            self._connection = None
            connection.abandon()

    async def _feed_watchdog(self, signal: Iec104Signal) -> None:
        ended = asyncio.Event()

        def done(failure: str | None) -> None:
            if failure and self._up:
                self._warn(f"watchdog: {failure}")
            ended.set()

        for count in itertools.count(1):
            ended.clear()
            self.write(WATCHDOG, watchdog_value(signal, count), done)
            await asyncio.sleep(self._settings.watchdog_s)
            await ended.wait()

    def _link_changed(self, up: bool, detail: str) -> None:
        if up != self._up:
            self._up = up
            self._handler.link_changed(up, detail)

    def _warn(self, problem: str) -> None:
        """Log each problem once: a plant repeats its faults with every frame."""
        if problem not in self._warned and len(self._warned) < _MAX_WARNINGS:
            self._warned.add(problem)
            plant = f"{self._settings.host}:{self._settings.port}"
            _log.warning("IEC 104 plant misbehaves", plant=plant, problem=problem)


class _PlantConnection(Connection):
    """`in_use` from STARTDT con until it closes."""

    def __init__(
        self,
        settings: Iec104Plant,
        frames: FrameLog,
        monitor: Monitor,
        link_changed: Callable[[bool, str], None],
        warn: Callable[[str], None],
    ) -> None:
        super().__init__(settings, frames, settings.silence_s)
        self.commands = Commands(settings, self, monitor.undone)
        self.greeted = asyncio.Event()
        self.ended = asyncio.Event()
        self.rebuff: str | None = None
        """Why it closed, if that was before it had started."""
        self._settings = settings
        self._monitor = monitor
        self._link_changed = link_changed
        self._warn = warn
        self._abandoned = False
        self._disowned = False
        self._must_interrogate = False
        self._interrogation_timer: asyncio.TimerHandle | None = None

    def abandon(self) -> None:
        """Close by our own choice, which says nothing about the plant."""
        self._abandoned = True
        self.close("the link was closed")

    def on_function(self, function: int) -> None:
        if function == apci.STARTDT_CON and not self.in_use:
            self.in_use = True
            self.greeted.set()
            self._monitor.connected()
            self._link_changed(True, "connected")
            self._interrogate()

    def on_asdu(self, data: bytes) -> None:
        try:
            self._take(data)
        except PeerError as error:
            # The frame around it was sound, so the points in other frames are too.
            self._warn(f"skipped {error}")

    def on_closed(self, reason: str, at_fault: bool) -> None:
        if not self.in_use:
            self.rebuff = reason
            self.greeted.set()
            return
        self.in_use = False
        self.ended.set()
        if self._interrogation_timer is not None:
            self._interrogation_timer.cancel()
        self._monitor.disconnected()
        if not self._abandoned:
            self._link_changed(False, reason)
        self.commands.fail_all(reason)

    def pump(self) -> None:
        self.commands.pump()
        if self._must_interrogate and self.room:
            self._must_interrogate = False
            request = [asdu.information_object(0, bytes([asdu.STATION_INTERROGATION]))]
            self.send(asdu.build(asdu.C_IC_NA, asdu.ACT, self._settings.common_address, request))

    def _take(self, data: bytes) -> None:
        head = asdu.read_head(data)
        layout = asdu.LAYOUTS.get(head.type_id)
        if layout is None or head.test or not self.in_use:
            return
        if head.common_address != self._settings.common_address:
            return
        self._own(head.cause != asdu.UNKNOWN_STATION)
        for address, element in asdu.read_objects(data, head, layout):
            if head.type_id in asdu.MONITORED:
                if not head.negative:
                    self._monitor.take(layout, address, element, self.arrived_us)
            elif head.type_id in asdu.COMMANDS:
                self.commands.take(head, address, element)
            elif head.type_id == asdu.M_EI_NA:
                self._monitor.restarted()
                self._interrogate()
            elif head.type_id == asdu.C_IC_NA and (
                head.negative or head.cause >= asdu.UNKNOWN_TYPE
            ):
                self._warn(f"interrogation refused: {asdu.CAUSES.get(head.cause, head.cause)}")
                self._interrogate_in(_ASK_AGAIN_S)

    def _own(self, known: bool) -> None:
        """A device that denies our common address is not the plant, though it answers."""
        if known == self._disowned:
            self._disowned = not known
            denial = f"it does not know common address {self._settings.common_address}"
            self._link_changed(known, "connected" if known else denial)
            if known:
                self._interrogate()

    def _interrogate(self) -> None:
        self._must_interrogate = True
        self._interrogate_in(self._settings.interrogation_s)
        self.pump()

    def _interrogate_in(self, delay_s: float) -> None:
        if self._interrogation_timer is not None:
            self._interrogation_timer.cancel()
        self._interrogation_timer = self._loop.call_later(delay_s, self._interrogate)
