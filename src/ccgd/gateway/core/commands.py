"""Whether a centre's command is accepted.

Invariant 7: a wrong clock costs no predisposition or activation. They are obeyed and flagged.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from ccgd.adapters.vocabulary import Refusal
from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import test_mode
from ccgd.gateway.core.centres import Centres
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import StandingOrder
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.messages import Command, PortRefused, Reserve
from ccgd.gateway.core.own_commands import OwnCommands
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.rate_limit import BURST_OF_REFUSALS, RateLimit
from ccgd.gateway.reasons import alarms, refusals
from ccgd.gateway.services import srad, srap, values
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal

_CONDITIONAL = frozenset((*ACTIVATIONS, Signal.TEST_MODE))
_REDUCTIONS = (Signal.SRAP_PREDISPOSITION, *ACTIVATIONS)


class Objection(NamedTuple):
    refusal: Refusal
    reason: Reason
    of_time_tag: bool = False


def objection(context: Context, owner: Addressee, signal: Signal, value: float) -> Objection | None:
    """What stands against this value for this signal, whoever gives it."""
    if reason := values.senseless(signal, value):
        return Objection(Refusal.BAD_VALUE, reason)
    if reason := context.routes.obstacle(owner.name, signal):
        return Objection(Refusal.NOT_ALLOWED, reason)
    reason = values.out_of_range(context.site, owner.entry, signal, value)
    return Objection(Refusal.BAD_VALUE, reason) if reason else None


class Commands:
    def __init__(self, context: Context, points: Points, centres: Centres, intake: Intake) -> None:
        self.stopping = False
        self._context, self._points, self._centres, self._intake = context, points, centres, intake
        self._own = OwnCommands(context, points, centres, intake.new_id)
        self._refusals: defaultdict[tuple[str, int | None], RateLimit] = defaultdict(
            lambda: RateLimit(BURST_OF_REFUSALS)
        )

    def take(self, command: Command) -> None:
        context, value = self._context, values.as_typed(command.value)
        owner, signal = self._target(command.address)
        if signal is None:  # A port passes on only the addresses that it was given.
            self._own.take(command, self.stopping)
            return
        flags: list[Reason] = []
        if owner is not None and command.centre != context.standing.following:
            self._centres.take_over(command.centre)
        if found := self._judge(command, owner, signal, value, flags):
            context.effects.append(fx.Refuse(command.reply, found.refusal))
            reason = refusals.OfSelect(found.reason) if command.select else found.reason
            self.refused(command, value, reason)
            if found.of_time_tag:
                message = alarms.Refused(signal, command.centre, reason)
                is_release = signal in ACTIVATIONS
                context.alarms.set(
                    Code.TIME_TAG_REFUSED, owner.name if owner else None, message, is_release
                )
        elif command.select:
            context.effects.append(fx.Confirm(command.reply))
        elif owner is None:
            self._centres.claim(command)
        else:
            self._accept(command, owner, signal, value, flags)

    def reserve(self, asked: Reserve) -> None:
        """With no value, only the role can be judged. The operate is judged in full."""
        context, centre, standing = self._context, asked.centre, self._context.standing
        is_claim = self._target(asked.address)[1] is Signal.ROLE_CLAIM
        if not is_claim:
            self._centres.take_over(centre)
        if is_claim or centre == standing.following or standing.role_unknown:
            context.effects.append(fx.Confirm(asked.reply))
            return
        context.effects.append(fx.Refuse(asked.reply, Refusal.NOT_ALLOWED))
        reason = refusals.OfSelect(refusals.NotRoleHolder(centre, standing.following))
        self.refused(PortRefused(centre, asked.address, None, reason, asked.peer), None, reason)

    def objection_to(self, command: Command) -> Reason | None:
        """Why it would be refused, changing nothing. Of an own command, only for the role."""
        (owner, signal), following = self._target(command.address), self._context.standing.following
        if signal is None:
            is_obeyed = command.centre == following
            return None if is_obeyed else refusals.NotRoleHolder(command.centre, following)
        found = self._judge(command, owner, signal, values.as_typed(command.value), [])
        return found.reason if found else None

    def refused(self, command: Command | PortRefused, value: float | None, reason: Reason) -> None:
        """Record a refusal, ours or a port's."""
        if command.address in self._points.own_commands:
            self._own.refused(command, value, reason)
            return
        context, centre = self._context, command.centre
        owner, signal = self._target(command.address)
        name = owner.name if owner else None
        limit = self._refusals[centre, command.address if signal else None]
        if limit.allows(context.now.s):
            tagged = command if isinstance(command, Command) else None
            body = ev.OrderRefused(
                self._intake.new_id(),
                centre,
                signal,
                value if value is None or math.isfinite(value) else str(value),
                command.address,
                command.peer,
                reason,
                tag_us=tagged.tag_us if tagged else None,
                tag_invalid=bool(tagged and tagged.tag_invalid),
                unrecorded=limit.take_skipped(),
            )
            context.record(body, name)
        if signal and signal in ACTIVATIONS and value:
            context.alarms.set(
                Code.ACTIVATION_REFUSED, name, alarms.Refused(signal, centre, reason)
            )

    def _target(self, address: int | None) -> tuple[Addressee | None, Signal | None]:
        owner, signal = self._points.keys.get(address or 0, (None, None))
        return owner if isinstance(owner, Addressee) else None, signal

    def _accept(
        self, command: Command, owner: Addressee, signal: Signal, value: float, flags: list[Reason]
    ) -> None:
        context, is_test = self._context, signal is Signal.TEST_MODE
        if value and signal in ACTIVATIONS:
            test_mode.before_activation(self._intake, owner)
        # A bastidor's centre sets test mode, and is trusted to end it before it expires here.
        term_us = int(test_mode.LONGEST_MIN * 60e6)
        body = ev.OrderReceived(
            self._intake.new_id(),
            command.centre,
            signal,
            value,
            command.address,
            command.peer,
            command.tag_us,
            tuple(map(str, flags)) if flags else (),
            tuple(flag.coded() for flag in flags) if flags else (),
            by=command.centre if is_test else None,
            until_us=command.arrived.us + term_us if is_test and value else None,
            point=command.point,
        )
        self._intake.accept(owner, body, command.arrived, command.reply)
        if is_test and isinstance(owner, Plant):
            test_mode.set_term(owner)
        if flags:
            message = alarms.Flagged(signal, tuple(flags))
            context.alarms.set(Code.ACTIVATION_FLAGGED, owner.name, message)

    def _judge(
        self,
        command: Command,
        owner: Addressee | None,
        signal: Signal,
        value: float,
        flags: list[Reason],
    ) -> Objection | None:
        """Adds to `flags` what is amiss with a reduction that is obeyed all the same."""
        site, standing = self._context.site, self._context.standing
        reduces = bool(value) and signal in _REDUCTIONS
        if owner is not None:
            if command.centre != standing.following:
                if not (reduces and standing.role_unknown):
                    reason = refusals.NotRoleHolder(command.centre, standing.following)
                    return Objection(Refusal.NOT_ALLOWED, reason)
                flags.append(refusals.RoleUnknown())
            if found := objection(self._context, owner, signal, value):
                return found
            if command.misfit:
                return Objection(Refusal.BAD_VALUE, command.misfit)
            if self.stopping and not (reduces or signal is Signal.P_LIMIT):
                return Objection(Refusal.NOT_ALLOWED, refusals.Stopping())
            if (
                value
                and signal in _CONDITIONAL
                and (against := self._against(command, owner, signal, flags))
            ):
                return Objection(Refusal.NOT_ALLOWED, against)
        # A point shows what is wanted now, however long ago that began.
        if command.point or (command.tag_us is None and not command.tag_invalid):
            return None
        fault = values.tag_fault(
            command.arrived.us, command.tag_us, command.tag_invalid, site.station.max_command_age_s
        )
        if fault and not (reduces and site.rules.srap.obey_stale_activation):
            return Objection(Refusal.NOT_ALLOWED, fault, of_time_tag=True)
        flags += [fault] if fault else []
        return None

    def _against(
        self, command: Command, owner: Addressee, signal: Signal, flags: list[Reason]
    ) -> Reason | None:
        """What the state of things has against turning this switch on."""
        standing = self._context.standing
        if signal is Signal.SRAD:
            sent_us, ended_us = standing.last_srad_us.get(owner.name, (0, None))
            if ended_us is not None and srad.is_second_of_the_day(sent_us, command.arrived.us):
                flags.append(refusals.SecondOfTheDay())
        elif signal is Signal.TEST_MODE and isinstance(owner, Plant):
            return None if test_mode.on_record(owner) else test_mode.obstacle(owner)
        elif signal in SRAP_ACTIVATIONS:
            orders = standing.values(owner.name)
            if not srap.may_activate(self._context.site.rules.srap, orders, signal):
                unready = [plant for plant in owner.members if not _is_predisposed(plant)]
                if not unready:
                    return None
                if not _may_be_predisposed(owner, unready, signal):
                    return refusals.NotPredisposed()
                flags.append(refusals.PredispositionUnknown())
        return None


def _predispositions(plant: Plant) -> list[StandingOrder]:
    """Its own and its group's."""
    standing, signal = plant.context.standing, Signal.SRAP_PREDISPOSITION
    orders = (standing.order(owner.name, signal) for owner in (plant, *plant.groups))
    return [order for order in orders if order]


def _is_predisposed(plant: Plant) -> bool:
    return any(order.value for order in _predispositions(plant))


def _may_be_predisposed(owner: Addressee, unready: list[Plant], activation: Signal) -> bool:
    """Invariant 3: the record does not show it, but the record may be wrong."""
    signal, pairing = Signal.SRAP_PREDISPOSITION, owner.context.pairing
    if pairing and pairing.is_contested:
        return True
    if isinstance(owner, Plant) and signal in owner.record.unknown:
        return True
    if owner.name in owner.context.standing.unsure_groups:
        return True
    if any(plant.carrier(activation) in plant.record.presumed for plant in unready):
        return True
    return all(
        (output := plant.outputs.get(signal))
        and output.value
        and all(order.is_settled(plant.name) for order in _predispositions(plant))
        for plant in unready
    )
