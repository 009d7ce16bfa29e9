"""What is recorded and alarmed of the gateway itself: its start, its clock and its freezes."""

from ccgd.gateway import events as ev
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.messages import ClockRead, ClockStep, Start, Thaw
from ccgd.gateway.core.own_commands import close_last_run
from ccgd.gateway.core.rate_limit import RateLimit
from ccgd.gateway.events import Gap
from ccgd.gateway.reasons import alarms, record
from ccgd.reason import Reason

FREEZE_S = 1.0
"""Invariant 8: the shell reports any stillness this long."""
_FREEZE_ALARM_S = 2.5

_GAP_ALARMS: dict[Gap | None, tuple[Code, Reason]] = {
    Gap.UNCLEAN_STOP: (Code.UNCLEAN_STOP, record.UncleanStop()),
    Gap.UNWRITTEN: (Code.RECORD_INCOMPLETE, record.LastEventsUnwritten()),
    Gap.RESTORED: (Code.RECORD_INCOMPLETE, record.FolderRestored()),
    Gap.EMPTY: (Code.RECORD_INCOMPLETE, record.FolderEmpty()),
}


class Lifecycle:
    def __init__(self, context: Context, intake: Intake) -> None:
        self._context, self._intake = context, intake
        self._clock: tuple[str, bool, str | None] | None = None
        self._changes, self._steps = RateLimit(), RateLimit()

    def start(self, message: Start) -> None:
        context, standing = self._context, self._context.standing
        self._intake.run = message.run
        gap = Gap.DAMAGED if message.damage else message.gap
        if gap is None and standing.running:
            gap = Gap.UNCLEAN_STOP
        if damage := message.damage:
            context.record(damage)
            reason = record.JournalSetAside(damage.reason, damage.kept_as)
            context.alarms.set(Code.JOURNAL_DAMAGED, None, reason)
        restored = sum(map(len, standing.orders.values()))
        clean = not (standing.running or damage)
        context.record(ev.GatewayStarted(message.version, restored, clean, gap, message.folder))
        context.alarms.begin_run()
        close_last_run(context)
        if gap in _GAP_ALARMS:
            code, message_of_gap = _GAP_ALARMS[gap]
            context.alarms.set(code, None, message_of_gap, again=True)

    def thaw(self, message: Thaw) -> None:
        """Never left out: each takes a second or more, and some verdict may hang on it."""
        context = self._context
        seconds, context.frozen_s = (
            context.now.s - message.since.s,
            (message.since.s, context.now.s),
        )
        context.record(ev.GatewayFrozen(message.since.us, round(seconds * 1000, 3)))
        if seconds >= _FREEZE_ALARM_S:
            context.alarms.set(Code.GATEWAY_FROZEN, None, alarms.Froze(seconds))

    def clock_read(self, state: ClockRead) -> None:
        context, clock = self._context, (state.source, state.locked, state.gps_server)
        context.clock_locked = state.locked
        context.clock_is_gps = state.locked and state.source == "gps"
        if clock != self._clock and self._changes.allows(context.now.s):
            self._clock = clock
            context.record(
                ev.ClockChanged(state.source, state.locked, state.detail, state.gps_server)
            )
        unlocked = None if state.locked else alarms.ClockUnlocked(state.detail)
        context.alarms.set(Code.CLOCK_UNLOCKED, None, unlocked)
        limit_ms = context.site.clock.max_error_ms
        excess: Reason | None = None
        if state.locked and state.error_ms is None:
            excess = alarms.ClockErrorUnknown(state.detail)
        elif state.locked and state.error_ms is not None and state.error_ms > limit_ms:
            excess = alarms.ClockUncertain(state.error_ms, limit_ms)
        context.alarms.set(Code.CLOCK_ERROR, None, excess)

    def clock_stepped(self, step: ClockStep) -> None:
        context = self._context
        if self._steps.allows(context.now.s):
            context.record(ev.ClockStepped(round(step.step_ms, 3)))
        context.alarms.set(Code.CLOCK_STEPPED, None, alarms.ClockJumped(step.step_ms))
