"""The messages of activation notices and breach alarms, and why an alarm cannot be shelved."""

from ccgd.reason import Reason
from ccgd.signals import Signal


class Activated(Reason):
    signal: Signal
    centre: str
    english = "{centre} ordered {signal}"


class ActivatedAt(Reason):
    signal: Signal
    centre: str
    mw: float
    english = "{centre} ordered {signal}, with the power at {mw:.2f} MW"


class ActivatedInTest(Reason):
    signal: Signal
    centre: str
    english = "{centre} ordered {signal} during test mode"


class NotReducedInTime(Reason):
    signal: Signal
    mw: float
    target_mw: float
    due_s: float
    english = (
        "{signal} needed {target_mw:.2f} MW or less within {due_s:g} s, and it was at {mw:.2f} MW"
    )


class RoseAgain(Reason):
    signal: Signal
    mw: float
    target_mw: float
    english = "it rose to {mw:.2f} MW during {signal}, which allows {target_mw:.2f} MW"


class PowerMissing(Reason):
    signal: Signal
    english = "good measurements of power are missing during {signal}"


class DueBetweenReadings(Reason):
    signal: Signal
    due_s: float
    english = "no reading shows it reduced within the {due_s:g} s of {signal}"


class NotShedInTime(Reason):
    mw: float
    target_mw: float
    due_s: float
    english = "it had to be at {target_mw:.2f} MW or less at the busbars within {due_s:g} s, and was at {mw:.2f} MW"


class EnergyNotShed(Reason):
    mwh: float
    english = "it shed {mwh:.3f} MWh too little in the last quarter of an hour"


class GenerationNotHeld(Reason):
    mwh: float
    english = "its associated generation fell by {mwh:.3f} MWh in the last quarter of an hour"


class ReferenceMissing(Reason):
    english = "its consumption before the consigna was not wholly measured"


class NoSuchAlarm(Reason):
    alarm: str
    english = "there is no alarm {alarm}; `ccgd alarms` lists them"


class NotShelvable(Reason):
    alarm: str
    english = "{alarm} tells of an activation, so it cannot be shelved; acknowledge it"


class NotShelved(Reason):
    alarm: str
    english = "{alarm} is not shelved; `ccgd alarms` lists those that are"


class ShelfTimeOutOfRange(Reason):
    most: int
    english = "an alarm is shelved for 1 to {most} minutes"


class ShelfReasonTooLong(Reason):
    most: int
    english = "the reason may have at most {most} characters"
