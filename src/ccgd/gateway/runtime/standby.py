"""What a node keeps ready while on standby, and what it can be asked there."""

import asyncio
import inspect
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson
import structlog

from ccgd.adapters.background import Background
from ccgd.adapters.clock import kernel_state, read_clock
from ccgd.errors import InputError
from ccgd.gateway.cluster.member import Member
from ccgd.gateway.cluster.record import NodeRecord
from ccgd.gateway.core import gate
from ccgd.gateway.core.alarm_list import Alarm
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.runtime import alarms, changes, node_site, status
from ccgd.gateway.runtime.loader import check_path, needing_a_restart
from ccgd.gateway.runtime.recorder import BUCKETS_S, Histogram
from ccgd.gateway.runtime.sites import Loaded, last_site, load_apart
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Told
from ccgd.utc import now_us
from ccgd.words import Phrase, joined

_CLOCK_EVERY_S = 10.0
_OF_THE_ACTIVE = (
    "groups",
    "programming_units",
    "pps",
    "standings",
    "proposed_standings",
    "declarations",
)

_log = structlog.get_logger()


class Standby:
    """It can write nothing in the journal, so its own faults go to the active node as its state."""

    def __init__(
        self, site: Site, path: Path, fault: InputError | None, record: NodeRecord, member: Member
    ) -> None:
        self.loaded, self.fault = Loaded.of(site), fault
        self._path, self._record, self._member = path, record, member
        self._faults: dict[Code, tuple[Reason, int]] = {}
        self._last: tuple[int, Site | None] = (-1, None)
        self._started_us = now_us()
        self.clock = kernel_state()
        self._announce(node_site.digests(site), fault)
        node_site.note_own(site)

    @property
    def site(self) -> Site:
        return self.loaded.site

    async def take(self, site: Site) -> None:
        """The site file has been read anew."""
        self.loaded, self.fault = await asyncio.to_thread(Loaded.of, site), None
        self._announce(await asyncio.to_thread(node_site.digests, site), None)
        await asyncio.to_thread(node_site.note_own, site)

    async def last_site(self) -> Site | None:
        """The one that the record's state is of. It is read ahead, since a large one takes long."""
        record = self._record
        if record.standing.site_sha256 == self.loaded.sha256:
            return self.site
        if self._last[0] != (changes := record.site_changes):
            await record.journal.flush()
            self._last = (changes, await asyncio.to_thread(last_site, record.data))
        return self._last[1]

    async def watch_clock(self) -> None:
        while True:
            self.clock = await read_clock(self.site.clock)
            await asyncio.sleep(_CLOCK_EVERY_S)

    def report(self, code: Code, problem: Reason | None) -> None:
        if problem is None:
            self._faults.pop(code, None)
        elif code not in self._faults:
            _log.warning("standby fault", code=code.value, reason=str(problem))
            self._faults[code] = (problem, now_us())
        shared = (it for code, (it, _) in self._faults.items() if code is not Code.PAIR_ETCD)
        first = next(shared, None)
        self._member.update(problem=first and {"text": str(first), "cause": first.coded()})

    def not_active(self) -> InputError:
        node, active = self._member.node, self._member.view.active
        key = "pair.no_active" if active in (None, node) else "pair.ask_active"
        return InputError(Phrase(key, node=node, active=active))

    async def reload(self) -> None:
        with suppress(InputError):  # It is among its faults.
            await self.op_reload()

    async def run(self, request: dict[str, Any]) -> Any:
        operation = getattr(self, f"op_{request.pop('op', None)}", None)
        if operation is None:
            raise self.not_active()
        result = operation(**request)
        return await result if inspect.isawaitable(result) else result

    async def op_status(self, plants: bool = True) -> dict[str, Any]:
        """With the pair's alarms and its own, and no plant, since it is in touch with none."""
        site, journal, standing = self.site, self._record.journal, self._record.standing
        own = {
            f"{code}:{self._member.node}": Alarm(code, None, str(it), at_us, None, it.coded())
            for code, (it, at_us) in self._faults.items()
        }
        seen = Standing(
            alarms=standing.alarms | own, returned=standing.returned, shelves=standing.shelves
        )
        unconnected = {"up": False, "detail": None}
        return {
            "name": site.name,
            "version": status.VERSION,
            "pid": os.getpid(),
            "time_us": now_us(),
            "started_us": self._started_us,
            "site_sha256": self.loaded.sha256,
            "journal_seq": journal.seq,
            "clock": self.clock.shown(),
            "following": standing.following,
            "centres": [
                {"name": it.name, **status.link(it), "claims": standing.claims.get(it.name, False)}
                | unconnected
                for it in site.centres
            ],
            **{key: [] for key in _OF_THE_ACTIVE},
            "fixed_setpoints": dict(standing.fixed),
            **await alarms.listed(seen, site, Background()),
            **({"plants": []} if plants else {}),
        }

    async def op_site(self) -> orjson.Fragment:
        return orjson.Fragment(await asyncio.to_thread(self.site.model_dump_json, by_alias=True))

    def op_metrics(self) -> dict[str, Any]:
        none = {"events": {}, "to_sent": Histogram(), "to_confirmed": Histogram()}
        return none | {"buckets_s": BUCKETS_S, "tasks": len(asyncio.all_tasks())}

    async def op_flush(self, sign: bool = False, plant: str | None = None) -> bool:
        return await self._record.journal.flush(sign)

    async def op_snapshot(self) -> bool:
        self._record.journal.snapshot(self._record.standing.dump())
        return await self._record.journal.flush()

    def op_note(self, topic: str, by: str, **_: Any) -> None:
        _log.info("note on standby", topic=topic, by=by)

    def op_report(self, source: str, problem: str | None, spanish: str | None = None) -> None:
        if not source.startswith("mqtt"):
            self.report(
                Code(source), None if problem is None else Told(problem, spanish or problem)
            )

    async def op_preview_reload(self, path: str | None = None) -> dict[str, Any]:
        return (await self._read(path))[1]

    async def op_reload(self, by: str | None = None, path: str | None = None) -> dict[str, Any]:
        """It is judged against what stands only when this node takes over."""
        check_path(path, self._path)
        try:
            site, shown = await self._read(path)
            if refusals := needing_a_restart(self.site, site):
                raise InputError(joined(refusals, "lines"))
        except InputError as error:
            self.report(Code.SITE_REFUSED, Told.of(error))
            raise
        await self.take(site)
        return {"sha256": self.loaded.sha256, "plants": len(site.plants), **shown}

    async def _read(self, meant: str | None) -> tuple[Site, dict[str, Any]]:
        check_path(meant, self._path)
        site = (await load_apart(self._path)).site
        change = await asyncio.to_thread(gate.judge, Standing(), self.site, site)
        change.refusals += needing_a_restart(self.site, site)
        return site, await asyncio.to_thread(changes.describe, self.site, change)

    def _announce(self, digests: dict[str, str], fault: InputError | None) -> None:
        self._member.update(site=digests)
        self.report(Code.SITE_REFUSED, Told.of(fault) if fault else None)
