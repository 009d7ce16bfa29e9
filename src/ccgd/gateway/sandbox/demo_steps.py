"""What the demo shows. Each claim is checked against the journal, the centre or the plant."""

import asyncio
from collections.abc import Awaitable, Callable

from ccgd.gateway import control
from ccgd.gateway import events as ev
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.sandbox.printing import order_text, print_line, print_timed
from ccgd.gateway.sandbox.running import Sandbox
from ccgd.gateway.services.srap import reduced_mw
from ccgd.gateway.services.voltage import U_MODE
from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.signals import ECHO_SUFFIX, Service
from ccgd.signals import Signal
from ccgd.simulators.children import python_child
from ccgd.simulators.operator.specs import Outcome
from ccgd.words import Phrase

_ECHO_S = 2.0
_VOLTAGE_PU = 1.015


class StepFailed(Exception):
    """A step of the demo did not happen as it must."""


def _require(holds: object, otherwise: Phrase) -> None:
    if not holds:
        raise StepFailed(otherwise)


class Steps:
    def __init__(self, running: Sandbox, pause_s: float) -> None:
        self._site, self._fleet, self._operator = running
        self._pause_s = pause_s
        self._main, self._backup = (centre.name for centre in self._site.centres)
        self._read_seq = last_seq(self._site.data)

    async def play(self) -> list[Phrase]:
        """Tell every part, and return the titles of those that did not hold."""
        parts: dict[Phrase, Callable[[], Awaitable[None]]] = {
            Phrase("sandbox.part.role"): self._role,
            Phrase("sandbox.part.srap"): self._srap,
            Phrase("sandbox.part.srad"): self._srad,
            Phrase("sandbox.part.voltage"): self._voltage,
            Phrase("sandbox.part.record"): self._record,
        }
        broken = []
        for number, (title, part) in enumerate(parts.items(), start=1):
            await asyncio.sleep(self._pause_s)
            print_line()
            print_line(Phrase("sandbox.numbered", number=number, title=title))
            try:
                await part()
            except StepFailed as failure:
                print_line(Phrase("sandbox.failed", failure=failure))
                broken.append(title)
        return broken

    async def _role(self) -> None:
        for centre, claimed in ((self._main, True), (self._backup, True), (self._main, False)):
            claim = await self._operator.claim(centre, claimed)
            _require(
                claim.outcome is Outcome.DELIVERED,
                Phrase("sandbox.claim_was", centre=centre, outcome=claim.outcome),
            )
        for event in only(await self._news(), ev.RoleClaimed):
            verb = Phrase("sandbox.claims" if event.body.claim else "sandbox.gives_up")
            follows = Phrase("sandbox.follows", following=event.body.following)
            print_timed(
                event.time_us,
                Phrase("sandbox.role_line", centre=event.body.centre, verb=verb, follows=follows),
            )
        for centre in (self._main, self._backup):
            told = await self._operator.wait_for(None, Signal.ROLE_FOLLOWING, 2, centre, _ECHO_S)
            _require(told, Phrase("sandbox.not_told", centre=centre, other=self._backup))
        plant = self._first("srap").name
        order = await self._operator.send(plant, Signal.SRAP_PREDISPOSITION, 1, self._main)
        refusals = list(only(await self._news(), ev.OrderRefused))
        _require(
            order.outcome in (Outcome.REFUSED, Outcome.UNECHOED),
            Phrase("sandbox.obeyed_without_role", centre=self._main),
        )
        _require(refusals, Phrase("sandbox.refusal_unrecorded"))
        print_timed(
            refusals[0].time_us, Phrase("sandbox.order_refused", reason=refusals[0].body.reason)
        )

    async def _srap(self) -> None:
        plant, rules = self._first("srap"), self._site.rules.srap
        await self._order(plant.name, Signal.SRAP_PREDISPOSITION, 1)
        before, target_mw = self._operator.reading(plant.name, Signal.P), reduced_mw(plant, rules)
        if not (before and before.good and before.value > target_mw):
            raise StepFailed(Phrase("sandbox.not_producing", name=plant.name))
        received = await self._order(plant.name, Signal.SRAP_FAST, 1)
        reduced = await self._operator.wait_for(
            plant.name, Signal.P, lambda mw: mw <= target_mw, timeout_s=rules.fast_s
        )
        if reduced:
            taken_s = (reduced.time_us - received.time_us) / 1e6
            fall = Phrase("sandbox.fall", mw=before.value, taken_s=taken_s)
            print_timed(
                reduced.time_us,
                Phrase("sandbox.sees_fall", centre=self._backup, fall=fall, fast_s=rules.fast_s),
            )
        await self._order(plant.name, Signal.SRAP_FAST, 0)
        in_time = reduced and taken_s <= rules.fast_s
        _require(in_time, Phrase("sandbox.not_at_zero", name=plant.name, fast_s=rules.fast_s))

    async def _srad(self) -> None:
        unit = self._site.programming_units[0]
        await self._order(unit.name, Signal.SRAD, 1, unit.plants)
        due_s = self._site.rules.srad.response_s
        shed = Phrase("sandbox.shed", assigned_mw=unit.srad.assigned_mw, minutes=due_s / 60)
        print_line(Phrase("sandbox.must_shed", name=unit.name, shed=shed))

    async def _voltage(self) -> None:
        # The last, so that the demo also reaches a plant over IEC 104.
        plant = [plant for plant in self._site.plants if "voltage" in plant.services][-1]
        assert plant.nominal_kv
        await self._order(plant.name, Signal.U_SETPOINT, round(_VOLTAGE_PU * plant.nominal_kv, 1))
        await self._order(plant.name, Signal.VOLTAGE_MODE, U_MODE)
        u = self._operator.reading(plant.name, Signal.U)
        if not (u and u.good):
            raise StepFailed(Phrase("sandbox.no_voltage", name=plant.name))
        print_line(Phrase("sandbox.in_mode_u", name=plant.name, kv=u.value))

    async def _record(self) -> None:
        await control.ask(self._site.data, "flush", sign=True)
        path = self._site.data.with_name("site.yaml")
        streams = {"stdout": asyncio.subprocess.PIPE, "stderr": asyncio.subprocess.STDOUT}
        async with python_child("ccgd", ["verify", str(path)], **streams) as process:
            output, _ = await process.communicate()
        for line in output.decode(errors="replace").splitlines():
            print_line(line.replace(f"{path.parent}/", ""))
        _require(process.returncode == 0, Phrase("sandbox.chain_refused"))
        clock = (await control.ask(self._site.data, "status", plants=False))["clock"]
        bound = (
            Phrase("sandbox.no_bound")
            if clock["error_ms"] is None
            else Phrase("sandbox.bound", ms=clock["error_ms"])
        )
        is_gps = clock["source"] == "gps" and clock["locked"]
        worth = Phrase("sandbox.gps_times") if is_gps else Phrase("sandbox.not_gps_times")
        print_line(Phrase("sandbox.clock", source=clock["source"], bound=bound, worth=worth))

    def _first(self, service: Service) -> Plant:
        return next(plant for plant in self._site.plants if service in plant.services)

    async def _news(self) -> list[Event[Body]]:
        await control.ask(self._site.data, "flush")
        events = list(read_events(self._site.data, after_seq=self._read_seq))
        if events:
            self._read_seq = events[-1].seq
        return events

    async def _order(
        self, target: str, signal: Signal, value: float, plants: tuple[str, ...] = ()
    ) -> Event[Body]:
        """Give an order, tell its way to each plant, and return its `order_received`."""
        order = await self._operator.send(target, signal, value)
        text = order_text(signal, value)
        events = [event for event in await self._news() if event.fields.get("signal") == signal]
        confirmed = set()
        for event in events:
            match event.body:
                case ev.OrderReceived(centre=centre):
                    print_timed(
                        event.time_us,
                        Phrase("sandbox.centre_orders", centre=centre, target=target, text=text),
                    )
                case ev.OrderConfirmed(elapsed_ms=elapsed_ms):
                    confirmed.add(event.plant)
                    print_timed(
                        event.time_us,
                        Phrase("sandbox.confirms", plant=event.plant, elapsed_ms=elapsed_ms),
                    )
                case ev.OrderRefused() | ev.OrderFailed() | ev.OrderOverdue() as body:
                    print_timed(
                        event.time_us,
                        Phrase(
                            "sandbox.order_trouble",
                            plant=event.plant,
                            kind=event.kind,
                            reason=body.reason,
                        ),
                    )
        _require(
            order.outcome is Outcome.DELIVERED,
            Phrase("sandbox.order_was", text=text, outcome=order.outcome),
        )
        echo = await self._operator.wait_for(target, signal + ECHO_SUFFIX, value, None, _ECHO_S)
        _require(echo, Phrase("sandbox.no_echo", text=text))
        for plant in plants or (target,):
            _require(plant in confirmed, Phrase("sandbox.no_confirmation", plant=plant))
            arrived = await self._fleet.arrival(plant, signal, order.sent_us, _ECHO_S)
            _require(
                arrived and abs(arrived.value - value) < 1e-3,
                Phrase("sandbox.not_arrived", plant=plant, text=text),
            )
        _require(events[0].kind == Kind.ORDER_RECEIVED, Phrase("sandbox.no_arrival", text=text))
        return events[0]
