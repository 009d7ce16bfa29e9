"""Raises an alarm while a breach can still be avoided."""

import asyncio
import time
from collections import defaultdict

from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.parts import Parts
from ccgd.gateway.runtime.plant import LivePlant
from ccgd.gateway.services import availability, reactive, srap
from ccgd.gateway.services.outlook import HourOutlook
from ccgd.gateway.services.voltage import SETPOINTS
from ccgd.gateway.site.model import Plant, Pps, ProgrammingUnit
from ccgd.utc import now_us

_PERIOD_S = 0.5
_ROUNDS_A_VOLTAGE_ROUND = 10
_PLANTS_A_TURN = 50
_SHORTFALL_S = 60.0
"""A dip in consumption shorter than this raises no alarm."""
_UNSEEN = "there is no good measurement of its power"


class Watch:
    def __init__(self, parts: Parts) -> None:
        self._parts, self._core, self._fleet = parts, parts.core, parts.fleet
        self._from_mw: dict[str, float] = {}
        self._short_since_s: dict[str, float] = {}
        self._outlooks: defaultdict[str, HourOutlook] = defaultdict(HourOutlook)

    async def run(self) -> None:
        while True:
            for turn in range(_ROUNDS_A_VOLTAGE_ROUND):
                await asyncio.sleep(_PERIOD_S)
                for number, name in enumerate(list(self._fleet.routes.owners)):
                    self._look(name, voltage=number % _ROUNDS_A_VOLTAGE_ROUND == turn)
                    if number % _PLANTS_A_TURN == 0:
                        await self._core.rush.give_way()

    def _look(self, name: str, voltage: bool) -> None:
        entry = self._fleet.routes.owners.get(name)
        alarms = self._core.alarms
        if isinstance(entry, ProgrammingUnit):
            self._srad(entry)
        if isinstance(entry, Plant):
            alarms.set(Code.SRAP_OFF_COURSE, name, self._srap(self._fleet.plants[name]))
        if voltage and isinstance(entry, Plant | Pps):
            alarms.set(Code.VOLTAGE_S2, name, self._voltage(entry))
            self._parts.fixed.watch(name)

    def _srap(self, plant: LivePlant) -> str | None:
        courier, p_mw = plant.courier, plant.good("p")
        orders = self._core.standing.values(plant.name) if courier.active_s else {}
        active = [signal for signal in srap.activations(orders) if signal in courier.active_s]
        if not active or orders.get("test_mode"):
            self._from_mw[plant.name] = abs(p_mw or 0)
            return None
        rules = self._core.site.rules.srap
        to_mw = srap.reduced_mw(plant.settings, rules)
        from_mw = self._from_mw.get(plant.name) or plant.settings.max_power_mw
        for signal in active:
            elapsed_s, due_s = time.monotonic() - courier.active_s[signal], rules.response_s(signal)
            now_mw = float("inf") if p_mw is None else abs(p_mw)
            if not srap.on_course(from_mw, now_mw, to_mw, elapsed_s, due_s):
                state = _UNSEEN if p_mw is None else f"it is at {now_mw:.2f} MW"
                return f"{signal} needs {to_mw:.2f} MW or less within {due_s:g} s, and {state}"
        return None

    def _srad(self, unit: ProgrammingUnit) -> None:
        rules, alarms, standing = self._core.site.rules.srad, self._core.alarms, self._core.standing
        powers = [self._fleet.plants[name].good("p") for name in unit.plants]
        seen_mw = abs(sum(p_mw for p_mw in powers if p_mw is not None))
        loss = availability.loss_share(now_us(), unit.srad, rules)
        sent_us, ended_us = standing.last_srad_us.get(unit.name, (0, 0))
        active = bool(standing.values(unit.name).get("srad"))
        start_us = availability.settled_start_us(sent_us, rules)
        end_us = availability.settled_end_us(start_us, ended_us, rules)
        off_course = overrun = None
        if not active:
            self._from_mw[unit.name] = seen_mw
        elif now_us() > end_us:
            overrun = "the activation has outlasted its time; only the operator can end it"
        elif not any(standing.values(name).get("test_mode") for name in unit.plants):
            off_course = self._srad_course(unit, None if None in powers else seen_mw, loss)
        alarms.set(Code.SRAD_OFF_COURSE, unit.name, off_course)
        alarms.set(Code.SRAD_OVERRUN, unit.name, overrun)

        excused = availability.hour_of(now_us()) in availability.excused_hours_us(
            start_us, end_us, rules
        )
        owed = availability.is_service_hour(now_us(), unit.srad, rules) and not (active or excused)
        short_mw = availability.shortfall_mw(unit.srad.assigned_mw, seen_mw, loss) if owed else 0
        if not short_mw:
            self._short_since_s.pop(unit.name, None)
            alarms.set(Code.SRAD_SHORTFALL, unit.name, None)
        elif _since(self._short_since_s, unit.name) >= _SHORTFALL_S:
            message = f"it is {short_mw:.2f} MW under its assigned {unit.srad.assigned_mw:g} MW"
            alarms.set(Code.SRAD_SHORTFALL, unit.name, message)

    def _srad_course(self, unit: ProgrammingUnit, now_mw: float | None, loss: float) -> str | None:
        rules = self._core.site.rules.srad
        owed_mw = unit.srad.assigned_mw * (1 - rules.tolerance_share) / (1 + loss)
        from_mw = self._from_mw.get(unit.name)
        if from_mw is None:
            # It began before this start. No unit can have come from more than its maximum.
            from_mw = sum(self._fleet.plants[name].settings.max_power_mw for name in unit.plants)
        to_mw = max(from_mw - owed_mw, unit.srad.assigned_mw * rules.tolerance_share)
        began_s = self._fleet.plants[unit.plants[0]].courier.active_s.get("srad", time.monotonic())
        reached_mw = float("inf") if now_mw is None else now_mw
        if srap.on_course(from_mw, reached_mw, to_mw, time.monotonic() - began_s, rules.response_s):
            return None
        state = _UNSEEN if now_mw is None else f"it is at {now_mw:.2f} MW"
        return f"it must be at {to_mw:.2f} MW or less within {rules.response_s:g} s, and {state}"

    def _voltage(self, entry: Plant | Pps) -> str | None:
        site, orders = self._core.site, self._core.standing.values(entry.name)
        # A plant with a single mode is never told which.
        implied = [mode for mode, signal in SETPOINTS.items() if signal in orders]
        mode = orders.get("voltage_mode", implied[0] if len(implied) == 1 else None)
        if not mode or entry.voltage.provision not in ("real_time", "fixed"):
            self._outlooks.pop(entry.name, None)
            return None
        meter = self._fleet.plants[entry.meter if isinstance(entry, Pps) else entry.name]
        provider, p_mw, q_mvar = reactive.provider_of(site, entry), meter.good("p"), meter.good("q")
        required = reactive.required_mvar(
            provider, mode, orders.get("u_setpoint"), orders.get("q_setpoint"), meter.good("u")
        )
        if required is None or p_mw is None or q_mvar is None:
            complies, state = False, "a measurement or the setpoint is missing"
        else:
            complies = reactive.judge(provider, required, q_mvar, p_mw).complies
            state = f"it gives {q_mvar:.2f} Mvar where {required:.2f} are required"
        outlook = self._outlooks[entry.name]
        if not outlook.at_risk(now_us(), complies, site.rules.voltage):
            return None
        return f"this hour is heading for S2: {outlook.failed} samples have failed, and {state}"


def _since(starts_s: dict[str, float], name: str) -> float:
    return time.monotonic() - starts_s.setdefault(name, time.monotonic())
