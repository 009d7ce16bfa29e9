"""Why a test or a fixed setpoint ends or cannot begin, and what the person should know."""

from ccgd.reason import Reason
from ccgd.signals import Signal

# Test mode


class Ended(Reason):
    english = "ended"


class Expired(Reason):
    english = "expired"


class TestUnconfirmed(Reason):
    english = "the plant did not confirm it"


class TestNotKept(Reason):
    english = "the plant does not keep it"


class ActivationFirst(Reason):
    english = "an activation arrived first"


class PlantLeftSite(Reason):
    english = "the plant left the site"


class OrderStands(Reason):
    signal: Signal
    english = "{signal} stands"


class ReleaseUnderWay(Reason):
    signal: Signal
    english = "the end of {signal} has not reached the plant"


class InTestMode(Reason):
    by: str | None
    until: str
    english = "{by} put it in test mode until {until}: activations do not reduce it"


class TestExpiring(Reason):
    english = "test mode is about to expire; an activation then standing is carried out"


class FoundInTestMode(Reason):
    english = "it was found in test mode with no test under way, and is being taken out of it"


class MayBeInTestMode(Reason):
    english = "it may be in test mode, and has not confirmed leaving it"


# Fixed setpoints


class Applied(Reason):
    english = "applied"


class Cancelled(Reason):
    english = "cancelled"


class NoSuchProvider(Reason):
    english = "there is no such plant or PPS"


class NotOnFixedSetpoints(Reason):
    english = "the site does not give it `voltage: {{provision: fixed}}`"


class NoSuchFixedMode(Reason):
    english = "the mode must be 1 (U) or 2 (Q)"


class EnteredLate(Reason):
    deadline_h: float
    english = "It is late: it must apply within {deadline_h:g} h of the notice."


class ShortNotice(Reason):
    notice_h: float
    english = "The operator owes {notice_h:g} h of notice; this has less."


class ReplacesEntry(Reason):
    setpoint: float
    by: str
    english = "It replaces the {setpoint:g} that {by} had entered."


class FixedSetpointDue(Reason):
    due: str
    english = "the fixed setpoint is due at the plant by {due}, and is not there"


class FixedSetpointLost(Reason):
    reason: Reason
    english = "the fixed setpoint could not be applied: {reason}"
