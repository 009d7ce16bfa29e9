"""The console, the MQTT publisher and the notifier are child processes, so none holds up orders.

Each is started as `python -m MODULE DATA [LISTENING_FD]` with a pipe on its standard input. The
line `stop` ends it in good order; the pipe closing without that means that the gateway died.
"""

import asyncio
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from typing import Protocol

from ccgd.adapters.settings import Settings
from ccgd.gateway.core.codes import Code
from ccgd.gateway.reasons.alarms import ProcessCannotStart, ProcessEnded
from ccgd.gateway.site.console import ConsoleSettings
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Verbatim

_NICENESS = 10
_NOTIFIER_NICENESS = 1
"""It is idle nearly always. Any nicer, it takes half a minute to start on a busy machine."""
_LOWEST_NICENESS = 19
_RESTART_S = 2.0
_STEADY_S = 10.0
_STOP_S = 4.0


class Parent(Protocol):
    @property
    def site(self) -> Site: ...

    def report(self, code: Code, problem: Reason | None) -> None: ...


class Sidecars:
    def __init__(self, parent: Parent) -> None:
        self.sends = True
        """False on a pair's standby, which neither publishes nor notifies."""
        self._parent = parent
        self._console = Sidecar(parent, "ccgd.gateway.console", Code.CONSOLE)
        self._publisher = Sidecar(parent, "ccgd.gateway.publisher", Code.MQTT)
        self._notifier = Sidecar(parent, "ccgd.gateway.notifier", Code.NOTIFIER, _NOTIFIER_NICENESS)
        self._thinning = Sidecar(parent, "ccgd.gateway.thinning", Code.THINNING, _LOWEST_NICENESS)

    def keep(self) -> None:
        site, report = self._parent.site, self._parent.report
        self._console.keep(site.console)
        self._thinning.keep(site.history if site.history.thin_after_days else None)
        if not self.sends:
            return
        self._publisher.keep(site.mqtt)
        if site.mqtt is None:
            report(Code.MQTT_BROKER, None)
        self._notifier.keep(site.notify or None)
        if not site.notify:
            report(Code.NOTIFY_TARGET, None)

    async def stop_sending(self) -> None:
        self.sends = False
        await asyncio.gather(self._publisher.close(), self._notifier.close())

    async def close(self) -> None:
        await asyncio.gather(self._console.close(), self._thinning.close(), self.stop_sending())


class Sidecar:
    def __init__(self, shell: Parent, module: str, code: Code, niceness: int = _NICENESS) -> None:
        self._niceness = niceness
        self._shell, self._module, self._code = shell, module, code
        self._settings: object = None
        self._process: subprocess.Popen[bytes] | None = None
        self._started_s = -_RESTART_S
        self._stopping_s: float | None = None
        self._faulty = False

    def keep(self, settings: Settings | tuple[Settings, ...] | None) -> None:
        """Have it running with these settings, or not at all. Called often; never waits."""
        now_s = time.monotonic()
        if self._process and self._process.poll() is not None:
            self._ended(self._process)
        if self._process is None:
            if settings is None:
                self._report(None)
            elif now_s - self._started_s >= _RESTART_S:
                self._start(settings)
        elif settings != self._settings or self._stopping_s is not None:
            self._stop(self._process)
        elif self._faulty and now_s - self._started_s > _STEADY_S:
            self._report(None)

    async def close(self) -> None:
        while self._process:
            self._stop(self._process)
            if self._process.poll() is not None:
                self._ended(self._process)
            await asyncio.sleep(0.01)

    def _start(self, settings: object) -> None:
        self._settings, self._started_s = settings, time.monotonic()
        listeners = []
        try:
            if isinstance(settings, ConsoleSettings):
                # Bound here, so that a browser that comes as soon as we are ready waits its turn.
                family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
                listeners.append(
                    socket.create_server((settings.host, settings.port), family=family)
                )
            descriptors = [listener.fileno() for listener in listeners]
            command = [sys.executable, "-P", "-m", self._module, str(self._shell.site.data)]
            self._process = subprocess.Popen(
                [*command, *map(str, descriptors)],
                stdin=subprocess.PIPE,
                bufsize=0,
                pass_fds=descriptors,
                process_group=0,  # A session of its own would get a full share, however nice.
            )
            os.setpriority(os.PRIO_PROCESS, self._process.pid, self._niceness)
        except OSError as error:
            self._report(ProcessCannotStart(Verbatim(error.strerror or str(error))))
        finally:
            for listener in listeners:
                listener.close()

    def _stop(self, process: subprocess.Popen[bytes]) -> None:
        if self._stopping_s is None:
            self._stopping_s = time.monotonic()
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.write(b"stop\n")
        elif time.monotonic() - self._stopping_s > _STOP_S:
            process.kill()

    def _ended(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin is not None
        process.stdin.close()
        if self._stopping_s is None:
            self._report(ProcessEnded(process.returncode))
        self._process = self._stopping_s = None

    def _report(self, problem: Reason | None) -> None:
        self._faulty = problem is not None
        self._shell.report(self._code, problem)
