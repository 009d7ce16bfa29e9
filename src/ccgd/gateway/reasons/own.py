"""About a site's own signals."""

from ccgd.reason import Reason


class SignalReads(Reason):
    name: str
    value: float
    english = "{name} = {value:g}"


class DescribedSignalReads(Reason):
    description: str
    name: str
    value: float
    english = "{description} ({name} = {value:g})"


class SignalsInAlarm(Reason):
    signals: tuple[Reason, ...]
    english = "{signals}"

    def __str__(self) -> str:
        return "; ".join(map(str, self.signals))


class OwnCommandFailed(Reason):
    name: str
    value: float
    reason: Reason
    english = "{name} = {value:g} was not confirmed, and is not sent again: {reason}"


class OwnCommandRefused(Reason):
    name: str
    centre: str
    reason: Reason
    english = "{name} from {centre} was refused: {reason}"


class TooManyOwnCommands(Reason):
    english = "too many own commands wait for this plant"


class ReductionGoesFirst(Reason):
    english = "a reduction of the plant was under way, and goes first"
