"""Why an order has not reached its plant, and why a value was written with no new order."""

from ccgd.reason import Reason
from ccgd.signals import Signal


class LinkDown(Reason):
    english = "the link to the plant is down"


class Unconfirmed(Reason):
    english = "the plant has not confirmed it"


class LinkReplaced(Reason):
    english = "the link was replaced by a reload"


class StillInTestMode(Reason):
    english = "the plant has not left test mode"


class NotYetRead(Reason):
    english = "the record may be incomplete, and the plant has not been read yet"


class InDoubt(Reason):
    english = "what stands at the plant is in doubt"


class BehindReduction(Reason):
    english = "it would raise the plant while an activation is unconfirmed"


class ConsignaExpired(Reason):
    english = "the consigna is past its time"


class GatewayStopped(Reason):
    english = "the gateway stopped before the plant confirmed it"


class ReadsOtherwise(Reason):
    found: float
    expected: float
    english = "it reads {found:g}, not {expected:g}"


class ReadsNotInForce(Reason):
    english = "the device does not have it in force"


# Writing again


class LinkCameUp(Reason):
    english = "the link came up"


class PlantRestarted(Reason):
    english = "the plant restarted"


class PlantForgot(Reason):
    detail: Reason
    english = "the plant forgot it: {detail}"


class TestModeOver(Reason):
    english = "test mode ended"


class VoltageControl(Reason):
    english = "voltage control"


class Implied(Reason):
    english = "the standing orders imply it"


# Links


class SettingsChanged(Reason):
    english = "its settings were changed"


class NeverConnected(Reason):
    english = "it has not connected"


# The alarms about all this


class Overdue(Reason):
    signal: Signal
    value: float
    reason: Reason
    english = "{signal} = {value:g} is overdue: {reason}"


class NotKept(Reason):
    signal: Signal
    reason: Reason
    english = "the plant does not keep {signal}: {reason}"


class Forgotten(Reason):
    signal: Signal
    reason: Reason
    english = "{signal}: {reason}"


class BelowLimit(Reason):
    found_mw: float
    limit_mw: float
    english = (
        "its limit reads {found_mw:g} MW, under the {limit_mw:g} MW that stands. It is left so"
        " until the next order"
    )


class OnWithoutOrder(Reason):
    signal: Signal
    english = "{signal} is on at the plant, and no order for it stands. It is left so"


class NotReleased(Reason):
    english = (
        "it confirmed its release, and its limit is still down. It is left so until the next order"
    )


class LimitAtZero(Reason):
    english = (
        "its limit reads 0 MW, and this gateway has never written it. If an activation stands, ask"
        " the operator to repeat it"
    )
