"""Why a value that a centre shows in its points is no order."""

from ccgd.reason import Reason
from ccgd.signals import Signal


class BadQuality(Reason):
    english = "the centre does not mark its point as valid"


class WrongKindOfPoint(Reason):
    name: str
    english = "its point {name} is not of the type that carries this order"


class ChangedUnseen(Reason):
    english = "its point changed while the link was down"


class StaleOff(Reason):
    centre: str
    signal: Signal
    english = (
        "{centre} holds the role and shows {signal} off without having shown it on, so it stands"
    )
