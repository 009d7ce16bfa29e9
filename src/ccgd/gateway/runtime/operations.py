"""What the command line, the console and the publisher can ask of a running gateway.

Each `op_NAME` method is the operation NAME of `control.ask`, with its arguments. Only `resolve`
can raise a plant.
"""

import asyncio
import difflib
import inspect
from collections.abc import Iterable
from typing import Any, cast

import orjson

from ccgd.adapters.frames import RESTING_FRAMES, FrameLog
from ccgd.errors import InputError
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core import registering, resolving, test_mode
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.plant import Addressee
from ccgd.gateway.events import Note, Resolution
from ccgd.gateway.runtime import alarms as alarm_lists
from ccgd.gateway.runtime import changes, procedures, status
from ccgd.gateway.runtime.centre_ports import CentrePorts
from ccgd.gateway.runtime.loader import Loader
from ccgd.gateway.runtime.recorder import BUCKETS_S, Recorder
from ccgd.gateway.runtime.shared_answer import SharedAnswer
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.services.participation import joint_unit
from ccgd.reason import Told
from ccgd.utc import now_us
from ccgd.words import Phrase

_TRACED_FRAMES = 20_000
_TRACED_PDUS = 1000
"""One of ICCP may be hundreds of times as long as another protocol's frame."""
_TRACE_LAPSE_S = 10.0
_LONGEST_NAME = 100


class _Outcome:
    """The `Reply` to a person's request."""

    def __init__(self, plants: int = 1) -> None:
        self._awaited = plants
        self.notes: list[str] = []
        self.ended = asyncio.Event()
        self.delivered = True

    def accept(self) -> None:
        pass

    def finish(self, delivered: bool) -> None:
        self.delivered, self._awaited = self.delivered and delivered, self._awaited - 1
        if not self._awaited:
            self.ended.set()


class Operations:
    def __init__(
        self, shell: Shell, recorder: Recorder, ports: CentrePorts, loader: Loader
    ) -> None:
        self._shell, self._core, self._send = shell, shell.core, shell.send
        self._recorder, self._journal = recorder, recorder.journal
        self._ports, self._loader = ports, loader
        self._started_us = now_us()
        self._plants = SharedAnswer(lambda: status.plants(shell.core, shell.background))
        self._alarms = SharedAnswer(
            lambda: alarm_lists.listed(shell.core.standing, shell.site, shell.background)
        )
        self._traces: dict[FrameLog, asyncio.TimerHandle] = {}
        shell.on(fx.Advise, lambda it: cast(_Outcome, it.reply).notes.extend(map(str, it.notes)))

    async def run(self, request: dict[str, Any]) -> Any:
        name = request.pop("op", None)
        operation = getattr(self, f"op_{name}", None)
        if operation is None:
            raise InputError(Phrase("gateway.no_operation", name=name))
        result = operation(**request)
        return await result if inspect.isawaitable(result) else result

    # Looking

    async def op_status(self, plants: bool = True) -> dict[str, Any]:
        shown = status.overview(self._core, self._journal, self._started_us)
        shown |= procedures.shown(self._core, now_us())
        self._ports.add_lines(shown["centres"])
        shown |= await self._alarms.get()
        if plants:
            shown["plants"] = await self._plants.get()
        return shown

    async def op_alarms(self, known: int | None = None) -> dict[str, Any]:
        """The lists are left out while their `revision` is still the one that is `known`."""
        revision = sum(self._recorder.counts[kind] for kind in alarm_lists.CHANGED_BY)
        site_sha256, seq = self._core.standing.site_sha256, self._journal.seq
        shown = {"revision": revision, "site_sha256": site_sha256, "journal_seq": seq}
        if known != revision:
            shown |= await self._alarms.get()
        return shown

    def op_notify(self) -> list[dict[str, Any]]:
        """For the notifier alone: this is the only answer that holds the targets' URLs."""
        return [target.revealed() for target in self._shell.site.notify]

    def op_pair(self) -> None:
        """A node of a pair answers this itself."""

    def op_plant(self, name: str) -> dict[str, Any]:
        return status.installation(self._installation(name))

    async def op_site(self) -> orjson.Fragment:
        """The site in force, which may not be what its file now says."""
        dump = self._shell.site.model_dump_json
        return orjson.Fragment(await asyncio.to_thread(dump, by_alias=True))

    def op_metrics(self) -> dict[str, Any]:
        """Since the start. A histogram's counts are not cumulative, and the last is for longer."""
        return {
            "events": self._recorder.counts,
            "buckets_s": BUCKETS_S,
            "to_sent": self._recorder.to_sent,
            "to_confirmed": self._recorder.to_confirmed,
            "tasks": len(asyncio.all_tasks()),
        }

    def op_frames(
        self, link: str, after: int = 0, trace: bool = False, side: str | None = None
    ) -> dict[str, Any]:
        """The latest frames of a plant or centre. With `trace`, many more are kept for a while."""
        plants, centres = self._core.fleet.plants, {c.name: c for c in self._ports.listeners}
        self._known(link, [*plants, *centres], "plant or centre")
        if link in centres and (side == "centre" or link not in plants):
            side, frames, shown = (
                "centre",
                centres[link].frames,
                status.link(centres[link].settings),
            )
        else:
            frames = self._ports.links.handlers[plants[link].link_id].frames
            side, shown = "plant", status.link(plants[link].setup.settings)
        if trace:
            self._trace(frames, _TRACED_PDUS if shown["protocol"] == "iccp" else _TRACED_FRAMES)
        listed = [
            {"number": number, "time_us": time_us, "sent": sent, "hex": data.hex()}
            for number, time_us, sent, data in frames.after(after)
        ]
        return {**shown, "side": side, "frames": listed}

    async def op_preview_reload(self, path: str | None = None) -> dict[str, Any]:
        return changes.describe(*await self._loader.preview(path))

    # Acting

    async def op_flush(self, sign: bool = False, plant: str | None = None) -> bool:
        """Make the journal and the history readable up to now. False if the disk is bad."""
        await self._recorder.history.flush(plant)
        return await self._journal.flush(sign)

    async def op_snapshot(self) -> bool:
        """So that a restart needs no earlier event."""
        self._recorder.snapshot()
        return await self._journal.flush()

    async def op_reload(self, by: str | None = None, path: str | None = None) -> dict[str, Any]:
        """`path` is the file that the asker means, which must be the gateway's own."""
        before, change = await self._loader.reload(by, path)
        shown = await asyncio.to_thread(changes.describe, before, change)
        await self._journal.flush()
        sha256, plants = self._core.standing.site_sha256, len(self._shell.site.plants)
        return {"sha256": sha256, "plants": plants, **shown}

    async def op_acknowledge(self, by: str, alarms: list[str]) -> None:
        by = person(by)
        in_view = self._core.standing.alarms.keys() | self._core.standing.returned.keys()
        for name in alarms:
            self._known(name, in_view, "standing alarm")
        for name in dict.fromkeys(alarms):
            self._send(m.Acknowledge(name, by))
        await self._journal.flush()

    async def op_shelve(self, by: str, alarms: list[str], minutes: float, reason: str = "") -> None:
        if not isinstance(minutes, int | float):  # JSON turns what is not finite into null.
            minutes = 0
        self._send(m.Shelve(tuple(alarms), person(by), minutes, reason.strip()))
        await self._journal.flush()

    async def op_unshelve(self, by: str, alarms: list[str]) -> None:
        self._send(m.Unshelve(tuple(alarms), person(by)))
        await self._journal.flush()

    async def op_resolve(self, plants: list[str] | None, by: str, resolution: str) -> list[str]:
        """Of these plants or groups, or of all that are in doubt. Returns the plants' names."""
        by, owners = person(by), self._core.fleet.owners
        in_doubt: dict[str, None] = {}
        for name in plants or self._core.fleet.plants:
            self._known(name, owners, "plant, programming unit or PPS")
            found = [each.name for each in owners[name].members if resolving.is_resolvable(each)]
            if plants and not found:
                raise InputError(Phrase("gateway.nothing_in_doubt", name=name))
            in_doubt |= dict.fromkeys(found)
        for name in in_doubt:
            self._send(m.Resolve(name, by, Resolution(resolution)))
        await self._journal.flush()
        return list(in_doubt)

    async def op_test_mode(self, plant: str, by: str, minutes: float) -> dict[str, Any]:
        """Returns once the plant, or every member of the group, is safe to test."""
        live, by = self._installation(plant), person(by)
        outcome, were_tested = _Outcome(len(live.members)), set(test_mode.under_test(live))
        self._send(m.BeginTest(plant, by, minutes, outcome))
        await outcome.ended.wait()
        unready = [each for each in live.members if not (each.test_begun and each.test_ordered)]
        if unready or not outcome.delivered:
            first = (unready or live.members)[0]
            reason = first.test_end or Phrase("gateway.ended_meanwhile")
            for each in live.members if unready else ():
                if each not in were_tested and test_mode.on_record(each):
                    self._send(m.EndTest(each.name, by, False, None))
            raise InputError(Phrase("gateway.test_not_begun", plant=first.name, reason=reason))
        await self._journal.flush()
        return status.installation(live)

    async def op_end_test_mode(self, plant: str, by: str, unless_activated: bool = False) -> None:
        outcome = _Outcome(len(test_mode.under_test(self._installation(plant))))
        self._send(m.EndTest(plant, person(by), unless_activated, outcome))
        await outcome.ended.wait()
        if not outcome.delivered:
            raise InputError(Phrase("gateway.test_not_left", plant=plant))
        await self._journal.flush()

    async def op_fixed_setpoint(
        self,
        plant: str,
        by: str,
        mode: int,
        setpoint: float,
        effective_us: int | None = None,
        notified_us: int | None = None,
    ) -> list[str]:
        """Mode 1 is U and 2 is Q; both times default to now. Returns notes for the person."""
        self._known(plant, self._core.fleet.owners, "plant or PPS")
        if not isinstance(setpoint, int | float):
            raise InputError(Phrase("gateway.setpoint_not_finite"))
        outcome, times_us = _Outcome(), (effective_us or now_us(), notified_us or now_us())
        self._send(m.EnterFixedSetpoint(plant, person(by), mode, setpoint, *times_us, outcome))
        await self._journal.flush()
        return outcome.notes

    async def op_cancel_fixed_setpoint(self, plant: str, by: str) -> None:
        self._send(m.CancelFixedSetpoint(plant, person(by)))
        await self._journal.flush()

    async def op_standing(self, name: str, by: str, **more: Any) -> dict[str, object]:
        """Of a plant or a group, and so of its joint unit. `more` is `procedures.AskStanding`."""
        self._known(name, self._shell.site.installations, "plant")
        asked, notes = procedures.checked(procedures.AskStanding, more), list[Phrase]()
        entry = asked.state, asked.since_us or now_us(), asked.until_us, asked.reference
        self._send(registering.EnterParticipation(name, person(by), *entry, notes))
        names = joint_unit(self._shell.site, name)
        standings = procedures.shown(self._core, now_us())["standings"]
        await self._recorded()
        entered = [each for each in standings if each["name"] in names]
        return procedures.answer(notes, names=names, standings=entered)

    async def op_declare(self, name: str, by: str, **more: Any) -> dict[str, object]:
        """`more` is `procedures.AskDeclaration`."""
        self._known(name, self._core.fleet.owners, "plant, programming unit or PPS")
        asked, notes = procedures.checked(procedures.AskDeclaration, more), list[Phrase]()
        entry = asked.what, asked.plain_periods(), asked.reference, notes, asked.dry_run
        self._send(registering.Declare(name, person(by), *entry))
        number = None if asked.dry_run else self._core.standing.register.last_number
        await self._recorded()
        return procedures.answer(notes, number=number)

    async def op_withdraw_declaration(self, by: str, **more: Any) -> dict[str, object]:
        asked = procedures.checked(procedures.AskWithdrawal, more)
        self._send(registering.WithdrawDeclaration(asked.number, person(by), asked.reference))
        await self._recorded()
        return procedures.answer(())

    async def _recorded(self) -> None:
        if not await self._journal.flush():
            raise InputError(Phrase("declarations.not_on_disk"))

    async def op_note(
        self, topic: str, by: str, plant: str | None = None, fields: dict[str, Any] | None = None
    ) -> None:
        """Journal something that a person did. Fields whose names end in `_us` are times."""
        self._send(m.TakeNote(plant, Note(topic, person(by), fields or {})))
        await self._journal.flush()

    def op_report(self, source: str, problem: str | None, spanish: str | None = None) -> None:
        """The publisher (`mqtt`), the `console` or `thinning` raises or clears its own alarm."""
        code = Code.MQTT_BROKER if source == "mqtt" else Code(source)
        self._shell.report(code, Told(problem, spanish) if problem and spanish else problem)

    def op_report_notify(self, problem: dict[str, str] | None) -> None:
        """The targets that fail have changed, so an acknowledgement of the last ones is void."""
        self._shell.report(Code.NOTIFY_TARGET, None)
        if problem:
            self._shell.report(Code.NOTIFY_TARGET, Told(problem["en"], problem["es"]))

    def _installation(self, name: str) -> Addressee:
        """A plant or a group."""
        self._known(name, self._shell.site.installations, "plant")
        return self._core.fleet.owners[name]

    def _trace(self, frames: FrameLog, kept: int) -> None:
        def lapse() -> None:
            del self._traces[frames]
            frames.resize(RESTING_FRAMES)

        if frames in self._traces:
            self._traces[frames].cancel()
        frames.resize(kept)
        self._traces[frames] = asyncio.get_running_loop().call_later(_TRACE_LAPSE_S, lapse)

    @staticmethod
    def _known(name: str, names: Iterable[str], what: str) -> None:
        if name not in names:
            folded = {each.casefold(): each for each in names}
            near = difflib.get_close_matches(name.casefold(), folded, n=1)
            hint = Phrase("gateway.did_you_mean", name=folded[near[0]]) if near else ""
            raise InputError(Phrase("gateway.has_no", what=what, name=name, hint=hint))


def person(name: str) -> str:
    if not name.strip() or len(name) > _LONGEST_NAME:
        raise InputError(Phrase("gateway.name_needed", most=_LONGEST_NAME))
    return name.strip()
