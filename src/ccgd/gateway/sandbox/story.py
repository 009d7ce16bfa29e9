"""What the demo shows. Each claim is checked against the journal, the centre or the plant."""

import asyncio
from collections.abc import Awaitable, Callable

from ccgd.gateway import control
from ccgd.gateway import events as ev
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.sandbox.stage import Stage
from ccgd.gateway.sandbox.telling import order_text, say, tell
from ccgd.gateway.services.srap import reduced_mw
from ccgd.gateway.services.voltage import U_MODE
from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.signals import ECHO_SUFFIX, Service
from ccgd.signals import Signal
from ccgd.simulators.children import python_child
from ccgd.simulators.operator.specs import Outcome

_ECHO_S = 2.0
_VOLTAGE_PU = 1.015


class Broken(Exception):
    """A part of the story did not happen as it must."""


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Broken(otherwise)


class Story:
    def __init__(self, stage: Stage, pause_s: float) -> None:
        self._site, self._fleet, self._operator = stage
        self._pause_s = pause_s
        self._main, self._backup = (centre.name for centre in self._site.centres)
        self._read_seq = last_seq(self._site.data)

    async def play(self) -> list[str]:
        """Tell every part, and return the titles of those that did not hold."""
        parts: dict[str, Callable[[], Awaitable[None]]] = {
            "Role change": self._role,
            "Fast SRAP activation (P.O. 3.11)": self._srap,
            "SRAD consigna (P.O. 7.5)": self._srad,
            "Voltage setpoint (P.O. 7.4)": self._voltage,
            "The record": self._record,
        }
        broken = []
        for number, (title, part) in enumerate(parts.items(), start=1):
            await asyncio.sleep(self._pause_s)
            say()
            say(f"{number}. {title}")
            try:
                await part()
            except Broken as failure:
                say(f"FAILED: {failure}")
                broken.append(title)
        return broken

    async def _role(self) -> None:
        for centre, claimed in ((self._main, True), (self._backup, True), (self._main, False)):
            claim = await self._operator.claim(centre, claimed)
            _require(claim.outcome is Outcome.DELIVERED, f"{centre}'s claim was {claim.outcome}")
        for event in only(await self._news(), ev.RoleClaimed):
            verb = "claims" if event.body.claim else "gives up"
            follows = f"the gateway follows {event.body.following}"
            tell(event.time_us, f"{event.body.centre} {verb} the role; {follows}")
        for centre in (self._main, self._backup):
            told = await self._operator.wait_for(None, Signal.ROLE_FOLLOWING, 2, centre, _ECHO_S)
            _require(told, f"{centre} was not told that the gateway follows {self._backup}")
        plant = self._first("srap").name
        order = await self._operator.send(plant, Signal.SRAP_PREDISPOSITION, 1, self._main)
        refusals = list(only(await self._news(), ev.OrderRefused))
        _require(order.outcome is Outcome.REFUSED, f"{self._main} was obeyed without the role")
        _require(refusals, "the refusal is not in the journal")
        tell(refusals[0].time_us, f"An order is refused: {refusals[0].body.reason}")

    async def _srap(self) -> None:
        plant, rules = self._first("srap"), self._site.rules.srap
        await self._order(plant.name, Signal.SRAP_PREDISPOSITION, 1)
        before, target_mw = self._operator.reading(plant.name, Signal.P), reduced_mw(plant, rules)
        if not (before and before.good and before.value > target_mw):
            raise Broken(f"{plant.name} is not seen to be producing")
        received = await self._order(plant.name, Signal.SRAP_FAST, 1)
        reduced = await self._operator.wait_for(
            plant.name, Signal.P, lambda mw: mw <= target_mw, timeout_s=rules.fast_s
        )
        if reduced:
            taken_s = (reduced.time_us - received.time_us) / 1e6
            fall = f"from {before.value:.1f} MW to zero in {taken_s:.2f} s"
            tell(reduced.time_us, f"{self._backup} sees it fall {fall} (limit {rules.fast_s:g} s)")
        await self._order(plant.name, Signal.SRAP_FAST, 0)
        in_time = reduced and taken_s <= rules.fast_s
        _require(in_time, f"{plant.name} did not reach zero within {rules.fast_s:g} s")

    async def _srad(self) -> None:
        unit = self._site.programming_units[0]
        await self._order(unit.name, Signal.SRAD, 1, unit.plants)
        due_s = self._site.rules.srad.response_s
        shed = f"{unit.srad.assigned_mw:g} MW within {due_s / 60:g} min"
        say(f"The consigna is acknowledged, and {unit.name} must shed {shed}.")

    async def _voltage(self) -> None:
        # The last, so that the demo also reaches a plant over IEC 104.
        plant = [plant for plant in self._site.plants if "voltage" in plant.services][-1]
        assert plant.nominal_kv
        await self._order(plant.name, Signal.U_SETPOINT, round(_VOLTAGE_PU * plant.nominal_kv, 1))
        await self._order(plant.name, Signal.VOLTAGE_MODE, U_MODE)
        u = self._operator.reading(plant.name, Signal.U)
        if not (u and u.good):
            raise Broken(f"the centre has no good voltage from {plant.name}")
        say(f"{plant.name} is in mode U at {u.value:.1f} kV, and ramps from there.")

    async def _record(self) -> None:
        await control.ask(self._site.data, "flush", sign=True)
        path = self._site.data.with_name("site.yaml")
        streams = {"stdout": asyncio.subprocess.PIPE, "stderr": asyncio.subprocess.STDOUT}
        async with python_child("ccgd", ["verify", str(path)], **streams) as process:
            output, _ = await process.communicate()
        for line in output.decode(errors="replace").splitlines():
            say(line.replace(f"{path.parent}/", ""))
        _require(process.returncode == 0, "`ccgd verify` does not accept the journal's chain")
        clock = (await control.ask(self._site.data, "status", plants=False))["clock"]
        bound = "no error bound" if clock["error_ms"] is None else f"±{clock['error_ms']:g} ms"
        is_gps = clock["source"] == "gps" and clock["locked"]
        worth = "are GPS times" if is_gps else "are NOT GPS times, so a real test would not pass"
        say(f"Clock source: {clock['source']}, {bound}. These {worth}.")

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
                    tell(event.time_us, f"{centre} orders {target}: {text}")
                case ev.OrderConfirmed(elapsed_ms=elapsed_ms):
                    confirmed.add(event.plant)
                    tell(event.time_us, f"  {event.plant} confirms in {elapsed_ms:.1f} ms")
                case ev.OrderRefused() | ev.OrderFailed() | ev.OrderOverdue() as body:
                    tell(event.time_us, f"  {event.plant}: {event.kind}: {body.reason}")
        _require(order.outcome is Outcome.DELIVERED, f"{text} was {order.outcome}")
        echo = await self._operator.wait_for(target, signal + ECHO_SUFFIX, value, None, _ECHO_S)
        _require(echo, f"{text} was not echoed")
        for plant in plants or (target,):
            _require(plant in confirmed, f"the journal has no confirmation from {plant}")
            arrived = await self._fleet.arrival(plant, signal, order.sent_us, _ECHO_S)
            _require(arrived and abs(arrived.value - value) < 1e-3, f"{plant} did not get {text}")
        _require(events[0].kind == Kind.ORDER_RECEIVED, f"the journal has no arrival of {text}")
        return events[0]
