"""The table of routes, and the serving of them."""

import asyncio
import socket
from contextlib import suppress
from pathlib import Path

import structlog
from aiohttp import web

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.console.actions import Actions
from ccgd.gateway.console.audits import Audits
from ccgd.gateway.console.credentials import Credentials
from ccgd.gateway.console.files import Pages
from ccgd.gateway.console.guard import Guard, Handler, Needs, add_headers
from ccgd.gateway.console.health import Health
from ccgd.gateway.console.live import Live
from ccgd.gateway.console.login import Login
from ccgd.gateway.console.present import Present
from ccgd.gateway.console.qualifications import Qualifications
from ccgd.gateway.console.records import Records
from ccgd.gateway.console.register import Register
from ccgd.gateway.site.console import ConsoleSettings

_REVIEW_S = 2.0
_SHUTDOWN_S = 0.5
_KEEPALIVE_S = 75


class Server:
    def __init__(self, data: Path, settings: ConsoleSettings) -> None:
        self._credentials = Credentials(settings, data)
        self._guard = Guard(settings, self._credentials)
        self._live, self._health = Live(data), Health(data)
        self._records = Records(self._live)
        self._audits = Audits(self._live)
        self._problem: str | None = None

    def routes(self) -> list[tuple[str, str, Needs, Handler]]:
        guard, live, records = self._guard, self._live, self._records
        present, login, actions = Present(live), Login(guard, live), Actions(guard, live, records)
        tests, register = Qualifications(live.data), Register(guard, live)
        return [
            ("GET", "/healthz", Needs.NOTHING, present.health),
            ("GET", "/healthz/active", Needs.NOTHING, self._health.active),
            ("GET", "/healthz/lease", Needs.NOTHING, self._health.lease),
            ("GET", "/metrics", Needs.METRICS, present.metrics),
            ("GET", "/api/session", Needs.NOTHING, login.who),
            ("POST", "/api/session", Needs.NOTHING, login.enter),
            ("DELETE", "/api/session", Needs.NOTHING, login.leave),
            ("GET", "/api/status", Needs.DISPLAY, present.status),
            ("GET", "/api/site", Needs.DISPLAY, present.site),
            ("GET", "/api/plants", Needs.DISPLAY, present.plants),
            ("GET", "/api/plant", Needs.VIEWER, present.plant),
            ("GET", "/api/frames", Needs.VIEWER, present.frames),
            ("GET", "/api/history", Needs.VIEWER, records.history),
            ("GET", "/api/events", Needs.VIEWER, records.events),
            ("GET", "/api/export", Needs.VIEWER, records.export),
            ("GET", "/api/measurements", Needs.VIEWER, records.measurements),
            ("GET", "/api/activations", Needs.VIEWER, records.activations),
            ("GET", "/api/activation", Needs.VIEWER, records.activation),
            ("GET", "/api/audit", Needs.VIEWER, self._audits.send),
            ("GET", "/api/compliance", Needs.VIEWER, records.compliance),
            ("GET", "/api/qualifications", Needs.VIEWER, tests.listed),
            ("GET", "/api/qualifications/{id}/{file}", Needs.VIEWER, tests.evidence),
            ("POST", "/api/acknowledge", Needs.OPERATOR, actions.acknowledge),
            ("POST", "/api/shelf", Needs.OPERATOR, actions.shelve),
            ("DELETE", "/api/shelf", Needs.OPERATOR, actions.unshelve),
            ("POST", "/api/call", Needs.OPERATOR, actions.record_call),
            ("POST", "/api/standing", Needs.OPERATOR, register.enter_standing),
            ("POST", "/api/declaration", Needs.OPERATOR, register.declare),
            ("DELETE", "/api/declaration", Needs.OPERATOR, register.withdraw_declaration),
            ("POST", "/api/test-mode", Needs.OPERATOR, actions.begin_test_mode),
            ("DELETE", "/api/test-mode", Needs.OPERATOR, actions.end_test_mode),
            ("POST", "/api/resolve", Needs.OPERATOR, actions.resolve),
            ("POST", "/api/fixed-setpoint", Needs.OPERATOR, actions.enter_fixed_setpoint),
            ("DELETE", "/api/fixed-setpoint", Needs.OPERATOR, actions.cancel_fixed_setpoint),
            ("GET", "/{page:.*}", Needs.NOTHING, Pages().send),
        ]

    async def run(self, listener: socket.socket, stopping: asyncio.Event) -> None:
        app = web.Application()
        app.on_response_prepare.append(add_headers)
        for method, path, needs, handler in self.routes():
            app.router.add_route(method, path, self._guard.protect(needs, handler))
            if path.startswith("/healthz"):  # Some load balancers ask no other way.
                app.router.add_route("HEAD", path, self._guard.protect(needs, handler))
        runner = web.AppRunner(
            app, access_log=None, keepalive_timeout=_KEEPALIVE_S, shutdown_timeout=_SHUTDOWN_S
        )
        await runner.setup()
        try:
            await self._report(self._credentials.review())
            context = self._credentials.listening_context()
            await web.SockSite(runner, listener, ssl_context=context).start()
            await self._review_until(stopping)
        finally:
            await runner.cleanup()
            for worker in (*self._records.workers, self._audits):
                await worker.close()
            await self._report(None)

    async def _review_until(self, stopping: asyncio.Event) -> None:
        while True:
            with suppress(TimeoutError):
                await asyncio.wait_for(stopping.wait(), _REVIEW_S)
                return
            await self._report(self._credentials.review())
            for worker in (*self._records.workers, self._audits):
                await worker.rest()

    async def _report(self, problem: str | None) -> None:
        """A problem is told each time, as the gateway also clears this alarm for its own ends."""
        if problem is None and self._problem is None:
            return
        if problem and problem != self._problem:
            structlog.get_logger().error("console needs attention", reason=problem)
        # A standing alarm keeps its first message, so it is cleared before it is given another.
        told = [None, problem] if self._problem not in (None, problem) and problem else [problem]
        with suppress(InputError):
            for each in told:
                await control.ask(self._live.data, "report", 1, source="console", problem=each)
            self._problem = problem
