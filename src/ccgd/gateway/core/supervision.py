"""Raises an alarm while a breach can still be avoided. Only what has a duty is looked at."""

import math
from collections.abc import Mapping

from ccgd.gateway.core import fixed_setpoints
from ccgd.gateway.core.assignments import additional_now_mvar
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.notices import ActivationNotice
from ccgd.gateway.core.plant import Addressee, Group, Plant
from ccgd.gateway.core.srad_breach import SradWatch
from ccgd.gateway.core.srap_breach import SrapWatch
from ccgd.gateway.events import Declared
from ccgd.gateway.reasons import alarms as why
from ccgd.gateway.services import availability, declarations, reactive, srad_response, srap
from ccgd.gateway.services.outlook import HourOutlook
from ccgd.gateway.services.voltage import SETPOINTS
from ccgd.gateway.site import model
from ccgd.gateway.site.srad import SradSettings
from ccgd.gateway.site.voltage import ON_SETPOINTS
from ccgd.reason import Reason
from ccgd.signals import VOLTAGE_ORDERS, Signal

_POWER_PERIOD_S = 0.5
_VOLTAGE_PERIOD_S = 5.0
_SHORTFALL_S = 60.0
"""A dip in consumption shorter than this raises no alarm."""


class Supervisor:
    """Of one plant, group, programming unit or PPS."""

    def __init__(self, owner: Addressee, plants: Mapping[str, Plant]) -> None:
        self.meter: Plant | None = None
        self._owner, self._context = owner, owner.context
        self._power = self._context.watch(self._look_at_power)
        self._voltage = self._context.watch(self._look_at_voltage)
        self._from_mw: float | None = None
        self._short_since_s = math.inf
        self._called_us = self._repeated_us = 0
        self._outlook = HourOutlook()
        self._notice = ActivationNotice(owner)
        self._srap_watch = SrapWatch(owner) if isinstance(owner, Plant | Group) else None
        self._srad_watch = None if self._srap_watch else SradWatch(owner, plants)

    def wake(self, all_alarms: bool = False) -> None:
        """Its orders may have changed; or, for `all_alarms`, anything may have."""
        owner, now_s = self._owner, self._context.now.s
        is_unit = isinstance(owner.entry, model.ProgrammingUnit)
        activations = owner.srap_orders()
        self._notice.wake(all_alarms)
        if self._srap_watch:
            self._srap_watch.wake(activations)
        if not self._power.running and (is_unit or activations or all_alarms):
            self._from_mw = self._seen_mw() if activations and not all_alarms else None
            self._power.set(now_s + _POWER_PERIOD_S)
        if all_alarms or not owner.latest.keys().isdisjoint(VOLTAGE_ORDERS):
            self._voltage.set_by(now_s + _VOLTAGE_PERIOD_S)

    def close(self) -> None:
        self._power.cancel()
        self._voltage.cancel()
        self._notice.close()
        if self._srap_watch:
            self._srap_watch.close()

    def _seen_mw(self) -> float | None:
        owner = self._owner
        if (p_mw := owner.good(Signal.P)) is None:
            return None
        if self._srap_watch:
            return srap.counted_mw(owner.installation, self._context.site.rules.srap, p_mw)
        return abs(p_mw)

    def _look_at_power(self) -> None:
        owner, context = self._owner, self._context
        if isinstance(owner.entry, model.ProgrammingUnit):
            self._power.set(context.now.s + _POWER_PERIOD_S)
            self._srad(owner.entry)
        elif self._srap_watch:
            if owner.srap_orders():
                self._power.set(context.now.s + _POWER_PERIOD_S)
            off_course = self._srap(owner, self._srap_watch.reading_age_s)
            context.alarms.set(Code.SRAP_OFF_COURSE, owner.name, off_course)

    def _srap(self, plant: Addressee, age_s: float) -> Reason | None:
        now_mw, settings = self._seen_mw(), plant.installation
        if plant.test_ordered:
            self._from_mw = now_mw
            return None
        rules = self._context.site.rules.srap
        to_mw, from_mw = srap.reduced_mw(settings, rules), self._from_mw or settings.max_power_mw
        for signal, order in plant.srap_orders().items():
            elapsed_s, due_s = self._context.now.s - order.began_s, rules.response_s(signal)
            if not _on_course(from_mw, now_mw, to_mw, elapsed_s, due_s, age_s):
                return why.SrapOffCourse(signal, to_mw, due_s, _state(now_mw))
        return None

    def _srad(self, unit: model.ProgrammingUnit) -> None:
        context, plants = self._context, self._owner.members
        rules, alarms, now = context.site.rules.srad, context.alarms, context.now
        seen_mw = abs(sum(plant.good(Signal.P) or 0 for plant in plants))
        loss = availability.loss_share(now.us, unit.srad, rules)
        sent_us, ended_us = self._last_call(unit)
        active = bool(context.standing.values(unit.name).get(Signal.SRAD))
        hours_us = availability.calling_hours_us(sent_us, rules)
        calling = [h for h in hours_us if availability.is_service_hour(h, unit.srad.at(h), rules)]
        in_service = bool(calling)
        in_test = any(plant.test_ordered for plant in plants)
        start_us = availability.settled_start_us(sent_us, rules)
        end_us = availability.settled_end_us(start_us, ended_us, rules)
        terms, register = unit.srad.at(now.us), context.standing.register
        called = unit.srad.at(calling[-1]) if calling else terms
        is_shed = register.declares(unit.name, Declared.LOAD_SHEDDING, now.us, now.us + 1)
        if self._srad_watch:
            called_us = sent_us if active and in_service else None
            self._srad_watch.look(called, loss, called_us, in_test)
            self._power.set_by(self._srad_watch.deadline_s)
        off_course = overrun = None
        if not active:
            self._from_mw = seen_mw
        elif now.us > end_us:
            overrun = why.SradOverrun()
        elif in_service and not (in_test or is_shed):
            off_course = self._srad_course(called, loss)
        alarms.set(Code.SRAD_OFF_COURSE, unit.name, off_course)
        alarms.set(Code.SRAD_OVERRUN, unit.name, overrun)

        hour_us = availability.hour_of(now.us)
        excused = in_service and hour_us in availability.excused_hours_us(start_us, end_us, rules)
        owed = availability.is_service_hour(now.us, terms, rules) and not (excused or is_shed)
        load_mw = availability.busbars_mw(seen_mw, loss)
        short_mw = availability.shortfall_mw(terms.assigned_mw, load_mw) if owed else 0
        self._short_since_s = min(self._short_since_s, now.s) if short_mw else math.inf
        if not short_mw:
            alarms.set(Code.SRAD_SHORTFALL, unit.name, None)
        elif now.s - self._short_since_s >= _SHORTFALL_S:
            message = why.SradShortfall(short_mw, terms.assigned_mw)
            alarms.set(Code.SRAD_SHORTFALL, unit.name, message)

    def _last_call(self, unit: model.ProgrammingUnit) -> tuple[int, int | None]:
        """When it was sent and released. A consigna 1 that repeats no other is a call too."""
        standing, rules = self._context.standing, self._context.site.rules.srad
        sent_us, ended_us = standing.last_srad_us.get(unit.name, (0, 0))
        if (order := standing.order(unit.name, Signal.SRAD)) and order.value:
            if not availability.is_repeat(max(sent_us, self._repeated_us), order.time_us, rules):
                self._called_us = order.time_us
            self._repeated_us = order.time_us
        return max(sent_us, self._called_us), ended_us

    def _srad_course(self, terms: SradSettings, loss: float) -> Reason | None:
        rules, plants = self._context.site.rules.srad, self._owner.members
        from_mw, now_mw, now_s = self._from_mw, self._seen_mw(), self._context.now.s
        if from_mw is None:
            # It began before this start. No unit can have come from more than its maximum.
            from_mw = sum(plant.setup.settings.max_power_mw for plant in plants)
        to_mw = srad_response.shed_to_mw(
            availability.busbars_mw(from_mw, loss), terms.assigned_mw, rules
        )
        to_mw = max(to_mw / (1 + loss), terms.assigned_mw * rules.tolerance_share)
        elapsed_s = now_s - plants[0].activated_s.get(Signal.SRAD, now_s)
        if _on_course(from_mw, now_mw, to_mw, elapsed_s, rules.response_s):
            return None
        return why.SradOffCourse(to_mw, rules.response_s, _state(now_mw))

    def _look_at_voltage(self) -> None:
        owner, context = self._owner, self._context
        if not owner.latest.keys().isdisjoint(VOLTAGE_ORDERS):
            self._voltage.set(context.now.s + _VOLTAGE_PERIOD_S)
        if isinstance(owner.entry, model.Plant | model.Pps) and self.meter:
            context.alarms.set(Code.VOLTAGE_S2, owner.name, self._hour(owner.entry, self.meter))
            fixed_setpoints.watch(owner)

    def _hour(self, entry: model.Plant | model.Pps, meter: Plant) -> Reason | None:
        site, orders = self._context.site, self._context.standing.values(entry.name)
        mode = reactive.mode_in_force(orders.get(Signal.VOLTAGE_MODE), self._latest_setpoint())
        now_us, declared = self._context.now.us, self._context.standing.register.declarations
        provision = entry.voltage.at(now_us).provision
        if not mode or provision not in ON_SETPOINTS:
            self._outlook.at_risk(self._context.now.us, None, site.rules.voltage)
            return None
        is_real_time = provision == "real_time"
        names = [each.name for each in (self._owner, *self._owner.members) if is_real_time]
        waived = declarations.waived({name: declared.get(name, ()) for name in names}, now_us)
        provider = reactive.provider_of(site, entry, waived)
        p_mw, q_mvar, u_kv = meter.good(Signal.P), meter.good(Signal.Q), meter.good(Signal.U)
        required = reactive.required_mvar(
            provider, mode, orders.get(Signal.U_SETPOINT), orders.get(Signal.Q_SETPOINT), u_kv
        )
        state: Reason
        lacks_voltage = u_kv is None and provider.capacity.needs_voltage
        if required is None or p_mw is None or q_mvar is None or lacks_voltage:
            complies, state = False, why.SampleIncomplete()
        else:
            extra_mvar = additional_now_mvar(self._owner, required) if is_real_time else 0
            complies = reactive.judge(provider, required, q_mvar, p_mw, extra_mvar, u_kv).complies
            state = why.ReactiveGiven(q_mvar, required)
        if not self._outlook.at_risk(self._context.now.us, complies, site.rules.voltage):
            return None
        return why.HeadingForS2(self._outlook.failed, state)

    def _latest_setpoint(self) -> Signal | None:
        standing, name = self._context.standing, self._owner.name
        times_us = {s: o.time_us for s in SETPOINTS.values() if (o := standing.order(name, s))}
        return max(times_us, key=times_us.__getitem__, default=None)


def _on_course(
    from_mw: float,
    now_mw: float | None,
    to_mw: float,
    elapsed_s: float,
    due_s: float,
    age_s: float = 0,
) -> bool:
    now_mw = math.inf if now_mw is None else now_mw
    return srap.on_course(from_mw, now_mw, to_mw, elapsed_s, due_s, age_s)


def _state(now_mw: float | None) -> Reason:
    return why.PowerUnseen() if now_mw is None else why.PowerAt(now_mw)
