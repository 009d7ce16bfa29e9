"""Makes the plants, groups, units and PPSs those of a site that has passed the gate."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from ccgd.adapters.vocabulary import GOOD, INVALID, Reading
from ccgd.gateway import events as ev
from ccgd.gateway.core import (
    dispatch,
    doubts,
    echoes,
    measurements,
    own_commands,
    own_readings,
    readback,
    test_mode,
)
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.gate import Change
from ccgd.gateway.core.group_echoes import GroupEchoes
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.output import Output
from ccgd.gateway.core.plant import Addressee, Group, Link, Plant
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.regulators import DroopRegulator, PpsRegulator, RampRegulator, Regulator
from ccgd.gateway.core.restoring import restore_orders
from ccgd.gateway.core.review import review_plant
from ccgd.gateway.core.setup import Setup
from ccgd.gateway.core.sums import begin_sums
from ccgd.gateway.core.supervision import Supervisor
from ccgd.gateway.reasons.delivery import LinkReplaced
from ccgd.gateway.reasons.people import PlantLeftSite
from ccgd.gateway.site import model
from ccgd.gateway.site.points import Point
from ccgd.signals import MEASUREMENTS, VOLTAGE_ORDERS, Signal


class Fleet:
    def __init__(self, context: Context, points: Points, intake: Intake) -> None:
        self.owners: dict[str, Addressee] = {}
        self.plants: dict[str, Plant] = {}
        self.by_link: dict[int, Plant] = {}
        self._context, self._points, self._intake = context, points, intake
        self._link_ids = count(1)
        self._supervisors: dict[Addressee, Supervisor] = {}
        self._regulators: dict[Addressee, tuple[Regulator, object]] = {}
        self._group_echoes: dict[Addressee, GroupEchoes] = {}

    def regulators(self) -> Iterator[tuple[str, Regulator]]:
        return ((owner.name, regulator) for owner, (regulator, _) in self._regulators.items())

    def leave_site(self, change: Change) -> None:
        """Under the old names, before the new site is on record."""
        context = self._context
        for name in change.removed:
            if name in context.standing.tests:
                context.record(ev.TestModeEnded(None, PlantLeftSite()), name)
            if owner := self.owners.get(name):
                self._retire(owner)
        for name in [*change.removed, *dict(change.renamed)]:
            if plant := self.plants.get(name):
                plant.detailed = False
            if name in self.owners:
                context.effects.append(fx.EndHistory(name))
        site = change.routes.site
        for name, plant in self.plants.items():
            if name in change.owners:
                setup = Setup(site, site.plants_by_name[change.owners[name]])
                if setup.wiring != plant.setup.wiring:
                    self._disconnect(plant)
                plant.setup = setup

    def enter_site(self, change: Change, points: list[Point]) -> None:
        """Once it is on record. Links that have not changed are left alone."""
        staying = {
            new: self.owners[old] for old, new in change.owners.items() if old in self.owners
        }
        self.owners.clear()
        self.plants.clear()
        fresh, renamed = self._build(staying), {new for _, new in change.renamed}
        self._points.define(points, self.owners)
        for plant in self.plants.values():
            self._equip(plant, is_renamed=plant.name in renamed)
        begin_sums(self.owners.values())
        restore_orders(self._context, self.owners, self.plants)
        for plant in fresh:
            test_mode.resume(plant)
        self._regulate()
        for owner in self.owners.values():
            self._supervisors[owner].wake(all_alarms=True)
            self._context.review_later(owner.review)
        for plant in self.plants.values():
            self._context.guard(f"the orders of {plant.name}", partial(dispatch.advance, plant))
            if plant.link is Link.UP and doubts.unverified(plant):
                self._context.effects.append(fx.Check(plant.link_id))

    def _build(self, staying: dict[str, Addressee]) -> list[Plant]:
        context, site, fresh = self._context, self._context.site, []
        for entry in site.plants:
            plant = staying.get(entry.name)
            if not isinstance(plant, Plant):
                plant = Plant(context, self._points, Setup(site, entry))
                plant.timer = context.timer(partial(dispatch.on_timer, plant))
                fresh.append(plant)
            plant.record = context.standing.plants[entry.name]
            plant.groups, plant.metered, plant.sums = [], [], {}
            self.plants[entry.name] = plant
            self._enrol(plant, entry, meter=plant)
        self._group_echoes = {}
        for each in site.owners:
            if isinstance(each, model.Plant):
                continue
            kind = Group if isinstance(each, model.Group) else Addressee
            group = staying.get(each.name) or kind(context, self._points, each)
            if isinstance(group, Group):
                group.changed, self._group_echoes[group] = {}, GroupEchoes(group)
            group.members = [self.plants[name] for name in each.plants]
            for plant in group.members:
                plant.groups.append(group)
            meter = self.plants[each.meter] if isinstance(each, model.Pps) else None
            if meter:
                meter.metered.append(group)
            self._enrol(group, each, meter)
        return fresh

    def _enrol(self, owner: Addressee, entry: model.Addressed, meter: Plant | None) -> None:
        owner.entry, owner.name, self.owners[entry.name] = entry, entry.name, owner
        if owner not in self._supervisors:
            self._supervisors[owner] = Supervisor(owner, self.plants)
            owner.review = partial(self._review, owner)
        self._supervisors[owner].meter = meter

    def _review(self, owner: Addressee) -> None:
        supervisor = self._supervisors.get(owner)
        if supervisor is None:
            self._context.effects += echoes.terminations(owner)  # It has left the site.
            return
        supervisor.wake()
        if isinstance(owner, Plant):
            review_plant(self._intake, owner)
        elif isinstance(owner, Group):
            self._group_echoes[owner].review()
            if self._context.standing.tests and owner.srap_orders():
                test_mode.end_if_partial(self._intake, owner)
        else:
            echoes.review(owner)

    def _equip(self, plant: Plant, is_renamed: bool) -> None:
        context, points, outputs = self._context, self._points, plant.outputs
        plant.outputs = {s: outputs.get(s) or Output() for s in sorted(plant.setup.mapped)}
        if not plant.link_id:
            plant.link_id, plant.link = next(self._link_ids), Link.UNTRIED
            self.by_link[plant.link_id] = plant
            context.effects.append(fx.Connect(plant.link_id, context.site, plant.setup.settings))
        points.show((plant, Signal.LINK), float(plant.answers), GOOD)
        measurements.set_ranges(plant)
        own_readings.follow_site(plant, is_renamed)
        for signal in MEASUREMENTS:
            reading = plant.readings.get(signal)
            if reading and is_renamed:
                now = reading._replace(time_us=context.now.us, tagged=False)
                context.effects.append(fx.Sample(plant.name, signal, now))
            for pps in plant.metered:
                points.publish((pps, signal), reading or Reading(0.0, INVALID, context.now.us))

    def _disconnect(self, plant: Plant) -> None:
        own_commands.abandon(plant, LinkReplaced())
        readback.close_link(plant, LinkReplaced())
        self._context.effects.append(fx.Disconnect(plant.link_id))
        del self.by_link[plant.link_id]
        plant.link_id = 0

    def _retire(self, owner: Addressee) -> None:
        self._supervisors.pop(owner).close()
        if isinstance(owner, Plant):
            for order_owner, signal in list(owner.standing):
                dispatch.drop(owner, order_owner, signal)
            self._context.effects.append(fx.Disconnect(owner.link_id))
            del self.by_link[owner.link_id]
            owner.link_record.close()
            own_commands.abandon(owner, LinkReplaced())
            own_readings.close(owner)
            owner.timer.cancel()

    def _regulate(self) -> None:
        """A regulator whose settings have not changed goes on from where it is."""
        context, before, self._regulators = self._context, self._regulators, {}
        for plant in self.plants.values():
            plant.steering = None
        for owner in self.owners.values():
            settings = self._regulation(owner)
            regulator, former = before.get(owner, (None, None))
            if settings is None:
                owner.regulator = None
                context.alarms.set(Code.VOLTAGE_HOLDING, owner.name, None)
                continue
            if regulator is not None and former == settings:
                del before[owner]
            else:
                is_new, regulator = regulator is None, self._new_regulator(owner)
                orders = (owner.latest[s] for s in VOLTAGE_ORDERS if s in owner.latest)
                if is_new and (latest_s := [order.arrived.s for order in orders]):
                    regulator.resume(context.now.s - max(latest_s))
            owner.regulator, self._regulators[owner] = regulator, (regulator, settings)
            regulator.steer()
        for regulator, _ in before.values():
            regulator.close()

    def _regulation(self, owner: Addressee) -> object:
        """What its regulator is built from, or None if it has none."""
        entry, context = owner.entry, self._context
        if isinstance(entry, model.Plant):
            is_ours = "voltage" in entry.services and (entry.voltage.droop or entry.voltage.ramps)
            if not is_ours or entry.name in context.routes.pps_of:
                return None
        elif not isinstance(entry, model.Pps):
            return None
        members = [
            (p, p.setup.settings.voltage, p.setup.settings.max_power_mw) for p in owner.members
        ]
        meter = self._supervisors[owner].meter
        return entry.voltage, entry.nominal_kv, members, meter, context.site.rules.voltage

    def _new_regulator(self, owner: Addressee) -> Regulator:
        if isinstance(owner, Plant):
            droops = owner.setup.settings.voltage.droop
            return DroopRegulator(owner) if droops else RampRegulator(owner)
        assert isinstance(owner.entry, model.Pps)
        return PpsRegulator(owner, owner.entry, self.plants[owner.entry.meter])
