"""The core as its shell sees it: messages and the time in, effects out."""

import math
from collections.abc import Callable
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core import (
    dispatch,
    doubts,
    echoes,
    gate,
    measurements,
    own_commands,
    own_readings,
    readback,
    registering,
    resolving,
    test_mode,
    writes,
)
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.assignments import Assignments
from ccgd.gateway.core.centre_points import CentrePoints
from ccgd.gateway.core.centres import Centres
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.commands import Commands
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.fixed_setpoints import FixedSetpoints
from ccgd.gateway.core.fleet import Fleet
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.lifecycle import Lifecycle
from ccgd.gateway.core.orders import State
from ccgd.gateway.core.overload import Overload
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.reasons.delivery import GatewayStopped
from ccgd.gateway.reasons.record import Losses, OldSiteRuns
from ccgd.gateway.reasons.refusals import NotInSite
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal

_LOSSES_IN_AN_ALARM = 5
_TIMERS_A_TICK = 8
"""So that orders are read between the timers of a large fleet."""


class OrderCore:
    """Call `receive`, then `effects` until it gives none. Send a `Tick` when `due_s` comes.

    `site` is the one that ran last, if the record has it. `Start` and `LoadSite` come first.
    """

    def __init__(self, standing: Standing, site: Site | None, speed: float = 1) -> None:
        self.standing, self.site = standing, site
        self.last_change: gate.Change | None = None
        """What the latest `LoadSite` did."""
        self.reviews_allowed = math.inf
        """How many more `effects` may make. The rest wait, with their echoes and terminations."""
        self.context = context = Context(standing, speed)
        self.points = Points(context)
        self._intake = intake = Intake(context)
        self.fleet = Fleet(context, self.points, intake)
        self.centres = centres = Centres(context, self.points)
        self._commands = commands = Commands(context, self.points, centres, intake)
        self._shown = CentrePoints(context, self.points, centres, commands, self.fleet.owners)
        self._fixed = fixed = FixedSetpoints(context, intake, self.fleet.owners)
        self._assignments = Assignments(context, intake, self.fleet.plants)
        self._entries = entries = registering.Registering(context, self._assignments)
        life, owners, alarms = Lifecycle(context, intake), self.fleet.owners, context.alarms
        self._handlers: dict[type[m.Message], Callable[[Any], None]] = {
            m.Start: life.start,
            m.LoadSite: self._load_site,
            m.RefuseSite: self._refuse_site,
            m.Stop: self._stop,
            m.Halt: self._halt,
            m.Tick: self._tick,
            m.Lag: Overload(context).note,
            m.Thaw: life.thaw,
            m.Durable: lambda it: context.durable(it.ticket),
            m.Condition: lambda it: alarms.set(it.code, it.subject, it.reason),
            m.ClockRead: life.clock_read,
            m.ClockStep: life.clock_stepped,
            m.Command: commands.take,
            m.Reserve: commands.reserve,
            m.CentreShows: self._shown.take,
            m.PortRefused: lambda it: commands.refused(it, it.value, it.reason),
            m.CentreLinkChanged: self._centre_link_changed,
            m.TurnedAway: lambda it: centres.by_name[it.centre].turned_away(it.peer, it.reason),
            m.Acknowledge: lambda it: alarms.acknowledge(it.alarm, it.by),
            m.Shelve: alarms.shelve,
            m.Unshelve: lambda it: alarms.unshelve(it.alarms, it.by),
            m.BeginTest: lambda it: test_mode.begin(
                intake, owners[it.plant], it.by, it.minutes, it.reply
            ),
            m.EndTest: lambda it: test_mode.end(
                intake, owners[it.plant], it.by, it.unless_activated, it.reply
            ),
            m.EnterFixedSetpoint: fixed.enter,
            m.CancelFixedSetpoint: lambda it: fixed.cancel(it.owner, it.by),
            registering.EnterParticipation: entries.enter_participation,
            registering.Declare: entries.declare,
            registering.WithdrawDeclaration: entries.withdraw,
            m.Resolve: self._resolve,
            m.TakeNote: lambda it: context.record(it.note, it.plant),
        }

    def receive(self, message: m.Message, now: m.Now) -> None:
        """Raises InputError where the message says so. A fault of ours becomes an alarm."""
        self.context.now = now
        try:
            if not isinstance(message, m.OfPlant):
                self._handlers[type(message)](message)
            elif plant := self.fleet.by_link.get(message.link):
                _from_plant(plant, message)
        except InputError:
            raise
        except Exception as error:
            self.context.fault(f"the handling of {type(message).__name__}", error)

    def effects(self) -> list[fx.Effect]:
        """Writes and confirmations come first, and then what follows from them."""
        context = self.context
        if (context.reviews or context.pressing) and not context.effects:
            self.reviews_allowed = context.review(self.reviews_allowed)
        effects, context.effects = context.effects, []
        return effects

    @property
    def due_s(self) -> float:
        return min(self.context.timers.due_s, self.context.watches.due_s)

    @property
    def owes_nothing(self) -> bool:
        """Whether every accepted order has been delivered or replaced, or is overdue."""
        if any(o.delivered is None for p in self.fleet.plants.values() for o in p.own.orders):
            return False
        open_ones = (each for plant in self.fleet.plants.values() for each in plant.open)
        return not self.context.awaits_disk and all(d.state is State.OVERDUE for d in open_ones)

    def judge(self, site: Site) -> gate.Change:
        return gate.judge(self.standing, self.site, site)

    def link_for(self, address: int) -> tuple[int, str] | None:
        """The link and the signal to which a command for this address goes as it is."""
        owner, signal = self.points.keys.get(address) or self.points.own_commands[address]
        if isinstance(owner, Plant) and (signal in owner.setup.mapped or signal in owner.setup.own):
            return owner.link_id, signal
        return None

    def _tick(self, tick: m.Tick) -> None:
        context = self.context
        for _ in range(_TIMERS_A_TICK):
            is_order = tick.orders_only or context.timers.due_s <= context.watches.due_s
            action = (context.timers if is_order else context.watches).take(context.now.s)
            if action is None:
                return
            context.guard("a timer", action)

    def _centre_link_changed(self, message: m.CentreLinkChanged) -> None:
        if not message.up:
            self._shown.link_lost(message.centre)
        self.centres.link_changed(message.centre, message.up, message.detail)

    def _resolve(self, message: m.Resolve) -> None:
        plant = self.fleet.plants[message.plant]
        resolving.resolve(self._intake, plant, message.by, message.resolution)
        self._shown.review()

    def _load_site(self, message: m.LoadSite) -> None:
        context, standing, site = self.context, self.standing, message.site
        if refusals := self.judge(site).refusals if context.awaits_disk else None:
            raise gate.SiteRefusal(refusals)
        context.review()
        while context.awaits_disk:
            context.durable()
            context.review()
        change = self.judge(site)
        if change.refusals:
            raise gate.SiteRefusal(change.refusals)
        self.last_change = change
        context.alarms.keep_only(change.owners, change.centres)
        for name in change.removed:
            if name in standing.fixed:
                self._fixed.lose(name, NotInSite())
        self.fleet.leave_site(change)
        context.record(_site_loaded(standing, change, message))
        self.site, context.site, context.routes = site, site, change.routes
        context.forwarding_s = site.rules.forwarding_s
        self.fleet.enter_site(change, message.points)
        self.centres.follow_site(change.centres)
        self._shown.follow_site()
        self._fixed.apply_due()
        self._assignments.plan()
        for name, reason in change.orphans:
            context.alarms.set(Code.ACTIVATION_ORPHANED, change.owners.get(name, name), reason)
        if losses := change.losses:
            first = tuple(losses[:_LOSSES_IN_AN_ALARM])
            context.alarms.set(
                Code.ORDERS_DROPPED, None, Losses(first, len(losses) - len(first)), True
            )
        context.alarms.set(Code.SITE_REFUSED, None, None)

    def _refuse_site(self, message: m.RefuseSite) -> None:
        self.context.record(ev.SiteRefused(message.reason, message.by))
        self.context.alarms.set(Code.SITE_REFUSED, None, OldSiteRuns(message.reason), again=True)

    def _stop(self, _: m.Stop) -> None:
        self._commands.stopping = True

    def _halt(self, _: m.Halt) -> None:
        """Invariant 1: what is still undelivered stands, and is alarmed before the gateway goes."""
        self.context.durable()
        for plant in self.fleet.plants.values():
            own_commands.abandon(plant, GatewayStopped())
            for delivery in plant.open:
                if delivery.state is State.OPEN:
                    delivery.miss(GatewayStopped())
        self.context.review()
        self.context.record(ev.GatewayStopped())


def _from_plant(plant: Plant, message: m.OfPlant) -> None:
    match message:
        case m.Measured():
            record = plant.record
            if message.signal is not Signal.P or not (record.presumed or record.limit_unset):
                measurements.measured(plant, message.signal, message.reading)
                return
            was_at_zero = echoes.limit_at_zero(plant)
            measurements.measured(plant, message.signal, message.reading)
            if not doubts.power_seen(plant):
                if echoes.limit_at_zero(plant) != was_at_zero:
                    plant.context.review_later(plant.review)
                return
        case m.Sent():
            writes.sent(plant, message.signal)
            return
        case m.Written():
            output = plant.outputs[message.signal]
            is_change = output.write is not None and output.write.value != output.value
            writes.written(plant, message.signal, message.failure)
            if is_change and message.failure is None:
                dispatch.advance(plant)
                return
        case m.Read():
            if not (message.survey or readback.is_news(plant, message.values)):
                if plant.context.reviews:
                    plant.context.review_later(plant.review)
                return
            readback.read(plant, message.values, message.survey)
        case m.Echoed():
            readback.echoed(plant, message.signal, message.reading)
            return
        case m.LinkChanged():
            readback.link_changed(plant, message.up, message.detail)
        case m.Restarted():
            readback.restarted(plant)
            own_commands.doubt_echoes(plant)
        case m.Forgot():
            readback.forgot(plant, message.signal, message.reason)
        case m.Observed():
            own_readings.observed(plant, message.name, message.reading, message.past)
            return
        case m.OwnSent():
            own_commands.sent(plant)
            return
        case m.Operated():
            own_commands.operated(plant, message.failure)
            return
    # Invariant 6: only the echo of an order that has gone well may wait.
    plant.context.review_later(plant.review)
    dispatch.advance(plant)


def _site_loaded(standing: Standing, change: gate.Change, message: m.LoadSite) -> ev.SiteLoaded:
    on_record = {new for old, new in change.owners.items() if old in standing.plants}
    on_record.update(name for key, name in change.taken_back if standing.set_aside[key].plant)
    centres = {*standing.claims, standing.following or ""} - {""}
    is_same = all(old == new for old, new in change.centres.items()) and centres <= {
        *change.centres
    }
    return ev.SiteLoaded(
        message.sha256,
        message.by,
        tuple(change.dropped),
        added=tuple(plant.name for plant in message.site.plants if plant.name not in on_record),
        site=None if message.sha256 == standing.site_sha256 else message.settings,
        renamed=tuple(change.renamed),
        returned=tuple(change.returned),
        moved=tuple(change.moved),
        removed=tuple(change.removed),
        set_aside=tuple((name, *place) for name, place in change.set_aside.items()),
        taken_back=tuple(change.taken_back),
        left_unit=tuple(change.left_unit),
        reassigned=tuple(change.reassigned),
        centres=None if is_same else tuple(change.centres.items()),
        left_group=tuple(change.left_group),
        inherited=tuple(change.inherited),
        unsure_groups=tuple(change.unsure_groups),
    )
