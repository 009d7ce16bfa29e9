"""`python -m ccgd.gateway.cluster DATA`, as a node starts it, with a pipe for stdin.

It copies the history. If the gateway dies while active, it also logs that one's last events and
frees its lease, so that the standby need neither wait nor wonder what else was ordered.
"""

import asyncio
import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import structlog

from ccgd.errors import InputError
from ccgd.gateway import control, logs
from ccgd.gateway.cluster import memory
from ccgd.gateway.cluster.copier import DISK_FAULTS, Copier
from ccgd.gateway.cluster.etcd import Client
from ccgd.gateway.cluster.member import Member
from ccgd.gateway.cluster.ports import NoAnswer
from ccgd.gateway.cluster.record import StoredRecord
from ccgd.gateway.cluster.shared import Presence, State
from ccgd.gateway.journal.layout import BEHIND, HISTORY
from ccgd.gateway.site.cluster import ClusterSettings
from ccgd.gateway.site.storage import HistorySettings

_LOOK_S, _BUSY_LOOK_S, _RETRY_S = 0.25, 0.02, 5.0
_DRAIN_S = 2.5
_LAST_RESORT_S = 3.5

_log = structlog.get_logger()


class _Bystander:
    """It is a `Machine` with no lease."""

    grant = None
    sleep = staticmethod(asyncio.sleep)

    def __init__(self, data: Path) -> None:
        self._data = data

    @property
    def now_s(self) -> float:
        return time.monotonic()

    async def remember(self, term: str | None) -> None:
        memory.note_term(self._data, term)


async def _main(data: Path) -> None:
    keys = await control.ask(data, "pair_settings")
    settings = ClusterSettings.model_validate(keys["cluster"])
    history = HistorySettings.model_validate(keys["history"])
    copier = Copier(settings.node, data / HISTORY, history, Client(settings))
    loop = asyncio.get_running_loop()
    heard: asyncio.Future[bytes] = loop.create_future()

    def end(said: bytes) -> None:
        if not heard.done():
            loop.remove_reader(0)
            signal.setitimer(signal.ITIMER_REAL, _LAST_RESORT_S)
            heard.set_result(said)

    loop.add_reader(0, lambda: end(os.read(0, 64)))
    for number in (signal.SIGTERM, signal.SIGINT):
        loop.add_signal_handler(number, lambda: None)  # It outlasts the gateway, in any case.
    copying = asyncio.ensure_future(_copy(data, copier, heard))
    if not await heard:
        with suppress(NoAnswer, InputError, ValueError):
            await _depart(data, settings, keys["run"])
    await asyncio.wait([copying], timeout=_DRAIN_S)


async def _copy(data: Path, copier: Copier, ending: asyncio.Future[bytes]) -> None:
    reported = None
    while True:
        is_last, problem, pause_s = ending.done(), None, _LOOK_S
        try:
            await copier.exchange()
            pause_s = _BUSY_LOOK_S if copier.is_busy or is_last else _LOOK_S
        except NoAnswer:
            if is_last:
                return
        except (*DISK_FAULTS, ValueError) as error:
            problem, pause_s = str(error), _RETRY_S
        if is_last and not copier.is_awaited:
            return
        if problem != reported and not is_last:
            with suppress(InputError):
                await control.ask(data, "report_copy", problem=problem)
                reported = problem
        await (asyncio.sleep(pause_s) if is_last else asyncio.wait([ending], timeout=pause_s))


async def _depart(data: Path, settings: ClusterSettings, run: str) -> None:
    token = memory.open_term(data)
    if token is None or not token.startswith(run) or (data / BEHIND).exists():
        return
    etcd, record = Client(settings), StoredRecord(data)
    await record.find_head()
    presence = Presence(run=run, state=State.LEAVING)
    member = Member(settings.node, presence, etcd, record, _Bystander(data))
    if await member.depart_for(token, memory.Sent(data, etcd).share):
        _log.warning("the gateway died; its last events are logged and its lease is free")


if __name__ == "__main__":
    logs.configure()
    try:
        asyncio.run(_main(Path(sys.argv[1])))
    except InputError as error:
        _log.error("the history's copier cannot start", reason=str(error))
        sys.exit(2)
