"""Keeps each target's outbox, empties it, and tells the gateway which targets are failing."""

import asyncio
import hashlib
import math
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import structlog
from pydantic import BaseModel

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.core.messages import Now
from ccgd.gateway.journal.layout import NOTIFY_POSITION
from ccgd.gateway.journal.saved import Saved
from ccgd.gateway.notifier import messages, sending
from ccgd.gateway.notifier.outbox import Outbox, Position
from ccgd.gateway.notifier.watching import Watch
from ccgd.gateway.site.notify import NotifyTarget
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.words import Phrase, in_both, joined

DRAIN_S = 2.5
_LOOK_S = 0.25
_URL_CHECK_S = 30.0
_HEARTBEAT_RETRY_S = 10.0
_LONGEST_REST_S = 1.0
_GATEWAY_ALIVE_S = 2.0
_FAILURES_BEFORE_ALARM = 2

_log = structlog.get_logger()


class Positions(BaseModel, frozen=True):
    targets: dict[str, Position] = {}


@dataclass(slots=True)
class _Target:
    settings: NotifyTarget
    label: str
    outbox: Outbox
    problem: Phrase | None = None


class Notifier:
    def __init__(self, data: Path, targets: Sequence[NotifyTarget]) -> None:
        """Raises InputError."""
        self._data, self._watch = data, Watch(data)
        self._saved = Saved(data / NOTIFY_POSITION, Positions)
        self._targets: dict[str, _Target] = {}
        for position, settings in enumerate(targets):
            key = _key(settings)
            outbox = Outbox(settings, self._saved.value.targets.get(key, Position()))
            self._targets.setdefault(key, _Target(settings, settings.label(position), outbox))
        self._answered_s = -math.inf
        self._reported: list[str] | None = None
        self._is_last = False

    async def run(self, stopping: asyncio.Event) -> None:
        async with asyncio.TaskGroup() as tasks:
            # Apart, so that a disk that hangs keeps no alarm in view from being sent.
            jobs = (self._look, self._read_journal, self._save, self._report)
            rounds = [tasks.create_task(_repeat(job)) for job in jobs]
            targets = self._targets.values()
            rounds += [tasks.create_task(self._beat(t)) for t in targets if t.settings.heartbeat_s]
            sends = [
                tasks.create_task(self._send(t)) for t in targets if not t.settings.heartbeat_s
            ]
            await stopping.wait()
            for task in rounds:
                task.cancel()
            # The gateway says `stop` after its last event, such as an order left overdue.
            await self._read_journal(to_the_end=True)
            self._is_last = True
            if sends:
                await asyncio.wait(sends, timeout=DRAIN_S)
            for task in sends:
                task.cancel()
        self._saved.value = self._positions()
        self._saved.save()

    async def _look(self) -> None:
        directory = self._watch.directory
        try:
            await self._watch.look()
        except InputError:
            return
        now = Now(time.monotonic(), now_us())
        self._answered_s = now.s
        for target in self._targets.values():
            if self._watch.directory is not directory:
                target.outbox.subjects = self._watch.directory.subjects(target.settings)
            target.outbox.follow(self._watch.in_view, now)

    async def _read_journal(self, to_the_end: bool = False) -> None:
        entries = await self._watch.unlisted(to_the_end)
        for target in self._targets.values():
            target.outbox.add_unlisted(entries, time.monotonic())

    def _positions(self) -> Positions:
        return Positions(targets={key: each.outbox.position for key, each in self._targets.items()})

    async def _save(self) -> None:
        self._saved.value = self._positions()
        await asyncio.to_thread(self._saved.save)

    async def _send(self, target: _Target) -> None:
        outbox, checked_s = target.outbox, -math.inf
        while True:
            is_last, now_s = self._is_last, time.monotonic()
            if self._answered_s > -math.inf and (entries := outbox.due(now_s, is_last)):
                message = messages.of_alarms(entries, target.settings, self._watch.directory)
                if problem := await self._attempt(target, message):
                    outbox.failed(time.monotonic())
                else:
                    outbox.sent(entries, time.monotonic())
                    _log.info("notified", target=target.label, alarms=len(entries))
                if not problem or outbox.failures >= _FAILURES_BEFORE_ALARM:
                    target.problem = problem
            elif now_s - checked_s > _URL_CHECK_S and not (outbox.failures or is_last):
                # A mistake in a URL is alarmed before any alarm needs it.
                checked_s, target.problem = now_s, await self._attempt(target, None)
            if is_last:
                return
            await asyncio.sleep(_LOOK_S / 2)

    async def _beat(self, target: _Target) -> None:
        """It stops while the gateway is silent, or while no alarm could reach anybody."""
        settings, failures = target.settings, 0
        others = [each for each in self._targets.values() if not each.settings.heartbeat_s]
        while True:
            now_s, period_s = time.monotonic(), settings.heartbeat_s or 0
            is_cut_off = others and all(each.problem for each in others)
            if is_cut_off or now_s - self._answered_s > _GATEWAY_ALIVE_S:
                await asyncio.sleep(_LOOK_S)
                continue
            name = self._watch.directory.site_name
            beat = messages.plain("heartbeat", name, now_us(), settings.language)
            problem = await self._attempt(target, beat)
            failures = failures + 1 if problem else 0
            target.problem = problem if failures >= _FAILURES_BEFORE_ALARM else None
            wait_s = min(period_s, _HEARTBEAT_RETRY_S) if problem else period_s
            await asyncio.sleep(now_s + wait_s - time.monotonic())

    async def _attempt(self, target: _Target, message: sending.Message | None) -> Phrase | None:
        outcome = sending.attempt(target.settings, message)
        await asyncio.wait([outcome], timeout=sending.SLOW_S)
        if not outcome.done():
            target.problem = Phrase("notify.timeout")
        return await outcome

    async def _report(self) -> None:
        failing = {each.label: each.problem for each in self._targets.values() if each.problem}
        if list(failing) == self._reported:
            return
        lines = [Phrase("notify.each", name=name, it=problem) for name, problem in failing.items()]
        with suppress(InputError):
            problem = in_both(joined(lines, "semicolons")) if lines else None
            await control.ask(self._data, "report_notify", problem=problem)
            self._reported = list(failing)


async def _repeat(job: Callable[[], Awaitable[None]]) -> None:
    """After a long round, as in a flood, the gateway gets a rest from being asked."""
    while True:
        began_s = time.monotonic()
        await job()
        await asyncio.sleep(max(_LOOK_S, min(2 * (time.monotonic() - began_s), _LONGEST_REST_S)))


def _key(target: NotifyTarget) -> str:
    """Tells a target from the others, wherever it is in the list. Too short to give a URL away."""
    settings = {k: v for k, v in target.revealed().items() if k != "name"}
    return hashlib.sha256(to_json(settings)).hexdigest()[:8]
