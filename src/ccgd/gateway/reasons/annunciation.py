"""The messages of activation notices and breach alarms."""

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
    english = "{signal} allowed {target_mw:.2f} MW after {due_s:g} s, and it was at {mw:.2f} MW"


class RoseAgain(Reason):
    signal: Signal
    mw: float
    target_mw: float
    english = "it rose to {mw:.2f} MW during {signal}, which allows {target_mw:.2f} MW"


class RoseAroundOrder(Reason):
    signal: Signal
    english = "it rose over its target, and no reading shows whether before {signal} or after"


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
    english = (
        "it was allowed {target_mw:.2f} MW at the busbars after {due_s:g} s, and took {mw:.2f}"
    )


class EnergyNotShed(Reason):
    mwh: float
    english = "it shed {mwh:.3f} MWh too little in the last quarter of an hour"


class EnergyReadLate(Reason):
    english = "readings came too late to show the energy of the last quarter of an hour"


class GenerationNotHeld(Reason):
    mwh: float
    english = "its associated generation fell by {mwh:.3f} MWh in the last quarter of an hour"


class ReferenceMissing(Reason):
    english = "its consumption before the consigna was not wholly measured"
