"""What else happened while orders were being carried out."""

from collections.abc import Iterable

from ccgd.gateway import events
from ccgd.gateway.documents.model import Cell, Moment, Table
from ccgd.gateway.events import Body
from ccgd.gateway.journal.events import Event
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.judging.facts import Clock
from ccgd.words import Phrase

_ROUTINE = (
    *(events.OrderReceived, events.OrderSent, events.OrderConfirmed, events.OrderFailed),
    *(events.OrderReplaced, events.OrderWithheld, events.PlantEcho, events.PlantRewritten),
    *(events.RoleClaimed, events.RoleChanged, events.Note, events.PeerTurnedAway),
    *(events.AlarmRaised, events.AlarmAcknowledged, events.AlarmCleared, events.SiteRefused),
    *(events.AlarmShelved, events.AlarmUnshelved),
    *(events.FixedSetpointEntered, events.FixedSetpointClosed, events.CutBegan, events.CutEnded),
)
"""Other tables tell these, or they do not bear on a verdict."""


def incidents_table(journal: Iterable[Event[Body]]) -> Table:
    rows: list[list[Cell]] = [
        [Moment(event.time_us), _concerns(event), _told(event)]
        for event in journal
        if not isinstance(event.body, _ROUTINE)
        if not isinstance(event.body, events.PlantVerified) or event.body.presumed
    ]
    return table("incidents", ("time", "concerns", "event"), rows)


def _concerns(event: Event[Body]) -> str | None:
    if event.plant is None and isinstance(event.body, events.CentreLink | events.OrderRefused):
        return event.body.centre
    return event.plant


def _told(event: Event[Body]) -> Phrase:
    match event.body:
        case events.PlantLink(up=True) | events.CentreLink(up=True):
            return Phrase("event_link_up")
        case events.PlantLink(detail=detail) | events.CentreLink(detail=detail):
            return Phrase("event_link_down", detail=detail)
        case events.TestModeBegan(by=by, until_us=None):
            return Phrase("event_test_mode_set", by=by)
        case events.TestModeBegan(by=by, until_us=until_us):
            return Phrase("event_test_mode_began", by=by, until_us=until_us)
        case events.TestModeEnded(by=by, reason=reason) if str(reason) in ("ended", "expired"):
            return Phrase(f"event_test_mode_{reason}_plainly", by=by)
        case events.TestModeEnded(reason=reason):
            return Phrase("event_test_mode_ended", reason=reason)
        case events.ClockChanged():
            return Phrase("event_clock_changed", clock=Clock.of(event).text)
        case events.ClockStepped(step_ms=step_ms):
            return Phrase("event_clock_stepped", step_ms=step_ms)
        case events.GatewayStarted() | events.GatewayStopped() | events.SiteLoaded():
            return Phrase(f"event_{event.kind}")
        case events.GatewayFrozen(from_us=from_us, duration_ms=duration_ms):
            return Phrase("event_gateway_frozen", from_us=from_us, s=duration_ms / 1000)
        case events.OrderRefused(signal=signal, centre=centre, reason=reason):
            name = Phrase(f"signal_{signal or 'unknown'}")
            return Phrase("event_order_refused", signal=name, centre=centre, reason=reason)
        case events.OrderOverdue(signal=signal, reason=reason):
            return Phrase("event_order_overdue", signal=Phrase(f"signal_{signal}"), reason=reason)
        case events.JournalGap(lost=lost):
            return Phrase("event_journal_gap", lost=lost)
        case events.JournalDamaged():
            return Phrase("event_journal_damaged")
        case events.PlantVerified() | events.PresumptionEnded():
            return Phrase(f"event_{event.kind}")
        case events.DoubtResolved(by=by, resolution=resolution):
            return Phrase(f"event_doubt_{resolution}", by=by)
        case events.OwnLimit(limit_mw=None):
            return Phrase("event_own_limit_ended")
        case events.OwnLimit(unset=True):
            return Phrase("event_limit_unset")
        case events.OwnLimit(limit_mw=limit_mw):
            return Phrase("event_own_limit", mw=limit_mw)
    return Phrase("event_other", kind=event.kind)
