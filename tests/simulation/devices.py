"""Installations with the habits of real ones, and links that keep the adapters' contract."""

from dataclasses import dataclass, field

from ccgd.adapters.vocabulary import GOOD, Failure, Reading
from ccgd.gateway.core import messages as m
from ccgd.reason import Verbatim
from ccgd.signals import ACTIVATIONS, POWER_COMMANDS, Signal

PREDISPOSITION, FAST, SLOW = Signal.SRAP_PREDISPOSITION, Signal.SRAP_FAST, Signal.SRAP_SLOW
LIMIT, TEST, SRAD, Q_SETPOINT = Signal.P_LIMIT, Signal.TEST_MODE, Signal.SRAD, Signal.Q_SETPOINT
_SRAP = (PREDISPOSITION, FAST, Signal.SRAP_MEDIUM, SLOW)
FULL_MW, NOMINAL_KV = 50.0, 220.0
READ_BACK_S, TIMEOUT_S = 5.0, 3.0

# The commands of each profile. Those of a `blind` one cannot be read.
PROFILES = {
    "ppc": (*_SRAP, LIMIT, Signal.VOLTAGE_MODE, Signal.U_SETPOINT, Q_SETPOINT),
    "testable": (*_SRAP, LIMIT, TEST),
    "blind-testable": (*_SRAP, LIMIT, TEST),
    "logger": (LIMIT,),
    "blind-logger": (LIMIT,),
    "fast-only": (FAST, LIMIT),
    "blind-fast-only": (FAST, LIMIT),
    "droop": (LIMIT, Q_SETPOINT),
    "load": (SRAD,),
    "testable-load": (SRAD, TEST),
}
PLAIN = tuple(PROFILES)
MINIMUM = Signal.P_MIN
PROFILES |= {
    f"{name}-min": (*PROFILES[name], MINIMUM)
    for name in PLAIN
    if "load" not in name and name != "droop"
}


@dataclass(eq=False)
class Device:
    number: int
    held: dict = field(default_factory=dict)
    reachable: bool = True
    latency_s: float = 0.005
    u_kv: float = NOMINAL_KV
    p_error_mw: float | None = None
    habits: dict = field(default_factory=dict)
    """By signal: reject, silent (it ignores the write), mute (it obeys), deaf (it only says so)."""
    clamp_mw: float = 0.0
    rounds: bool = False
    link: "Link | None" = None
    writes: list = field(default_factory=list)

    def __str__(self):
        return f"device {self.number}"

    def take(self, signal, value):
        if signal is LIMIT:
            value = max(self.clamp_mw, round(value * 2) / 2 if self.rounds else value)
        self.held[signal] = value

    def power_mw(self):
        is_cut = not self.held.get(TEST) and any(map(self.held.get, ACTIVATIONS))
        return 0.0 if is_cut else min(45.0, self.held.get(LIMIT, FULL_MW))


class Link:
    """From one run of the gateway to one device. It ends with either, or with a reload."""

    def __init__(self, world, link_id, device, profile):
        self.world, self.id, self.device = world, link_id, device
        self.signals = PROFILES[profile]
        self.readable = () if profile.startswith("blind") else self.signals
        self.up = None
        self.writes = {}
        self.spell = 0
        self._free_s = 0.0
        self._measured = {}
        self._surveyed = False
        self._written = set()
        device.link = self
        self.follow()

    def close(self):
        self.spell += 1
        self.up = False
        if self.device.link is self:
            self.device.link = None

    def follow(self):
        """The device may have come or gone."""
        self._later(0.01, self._change)

    def _change(self):
        if self.up == self.device.reachable:
            return
        self.spell += 1
        self.up, self._measured, self._surveyed = self.device.reachable, {}, False
        writes, self.writes = self.writes, {}
        self._tell(m.LinkChanged(self.id, self.up, Verbatim("simulated")))
        for signal in writes:
            self._tell(m.Written(self.id, signal, Failure(Verbatim("the link was lost"))))
        if self.up:
            self._later(2 * self.device.latency_s, self._survey)
        self.follow() if self.up != self.device.reachable else None

    def announce_restart(self):
        if self.up:
            self._surveyed = False
            self._tell(m.Restarted(self.id))
            self._later(2 * self.device.latency_s, self._survey, False)

    def _survey(self, first=True):
        if not self._surveyed:
            self._surveyed = True
            self.measure()
            self._tell(m.Read(self.id, self._read(self.readable), survey=True))
        if first and self.readable:
            self._later(READ_BACK_S, self._read_back)

    def _read_back(self):
        self._report()
        self._later(READ_BACK_S, self._read_back)

    def poll(self):
        """It tells of each change by itself."""

    def check(self):
        self._later(self.device.latency_s, self._report)

    def _report(self):
        if self._surveyed:
            signals = [s for s in self.readable if s in POWER_COMMANDS or s in self._written]
            self._tell(m.Read(self.id, self._read(signals)))

    def _read(self, signals):
        return {s: self.device.held.get(s, 0.0) for s in signals if s not in self.writes}

    def measure(self):
        device = self.device
        p_mw = device.power_mw() if device.p_error_mw is None else device.p_error_mw
        values = {Signal.P: p_mw}
        if Q_SETPOINT in self.signals:
            values |= {Signal.Q: round(device.held.get(Q_SETPOINT, 0.0)), Signal.U: device.u_kv}
        for signal, value in values.items():
            if self.up and self._measured.get(signal) != value:
                self._measured[signal] = value
                self._tell(m.Measured(self.id, signal, Reading(value, GOOD, self.world.now.us)))

    def write(self, signal, value):
        assert signal not in self.writes, f"two writes of {signal} are outstanding"
        write = self.writes[signal] = {"value": value, "sent": False}
        if not self.up:
            self._later(0, self._end, signal, write, Failure(Verbatim("it is not connected")))
            return
        self._free_s = max(self._free_s, self.world.now.s) + self.device.latency_s / 4
        self._later(self._free_s - self.world.now.s, self._send, signal, write)

    def withdraw(self, signal):
        if write := self.writes.get(signal):
            write["withdrawn"] = True
            failure = Failure(Verbatim("withdrawn"))
            self._later(0.5 if write["sent"] else 0, self._end, signal, write, failure)

    def _send(self, signal, write):
        if self.writes.get(signal) is not write or "withdrawn" in write:
            return
        device, write["sent"] = self.device, True
        self._written.add(signal)
        device.writes.append((signal, write["value"]))
        habit = device.habits.get(signal) if device.reachable else "silent"
        if habit in (None, "mute"):
            device.take(signal, write["value"])
        self.world.oracle.left(device, signal, write["value"], taken=habit in (None, "mute"))
        self._tell(m.Sent(self.id, signal))
        if habit in ("silent", "mute"):
            self._later(TIMEOUT_S, self._end, signal, write, Failure(Verbatim("no answer")))
        else:
            failure = Failure(Verbatim("refused"), refused=True) if habit == "reject" else None
            self._later(device.latency_s, self._end, signal, write, failure)

    def _end(self, signal, write, failure):
        if self.writes.get(signal) is write:
            del self.writes[signal]
            self._tell(m.Written(self.id, signal, failure), write["value"])
            self.measure()

    def _tell(self, message, value=None):
        self.world.oracle.told(self.device, message, value)
        self.world.process.send(message)

    def _later(self, delay_s, action, *arguments):
        spell = self.spell
        self.world.process.later(delay_s, lambda: spell == self.spell and action(*arguments))
