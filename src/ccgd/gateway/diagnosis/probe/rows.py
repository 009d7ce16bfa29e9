"""What a probe read of each signal."""

from dataclasses import dataclass, field

from ccgd.gateway.diagnosis.probe.plausibility import quantity
from ccgd.signals import signal_named
from ccgd.words import say


class Unreachable(Exception):
    """The plant does not answer at all."""


@dataclass
class Row:
    name: str
    """A built-in signal, one of the site's own, or a register that is written beside one."""
    place: str
    raw: str | None = None
    value: float | None = None
    note: str = field(default_factory=lambda: say("probe.ok"))
    """What to say of it when there is no problem."""
    problem: str | None = None
    hints: list[str] = field(default_factory=list)
    unit: str = ""
    """Of one of the site's own signals."""

    @property
    def quantity(self) -> str | None:
        if self.value is None:
            return None
        if signal := signal_named(self.name):
            return quantity(signal, self.value)
        return say("own.probe_value", value=self.value, unit=self.unit).rstrip()

    @property
    def result(self) -> str:
        if not self.problem:
            return self.note
        return say("probe.suspect") if self.raw else say("probe.unreadable")
