"""The messages of alarms, other than those about one order's delivery."""

from ccgd.reason import Reason
from ccgd.signals import Signal

# Orders and the role


class Refused(Reason):
    signal: Signal
    centre: str
    reason: Reason
    english = "{signal} from {centre} was refused: {reason}"


class Flagged(Reason):
    signal: Signal
    flags: tuple[Reason, ...]
    english = "{signal} was obeyed, although {flags}"

    def __str__(self) -> str:
        return self.english.format(signal=self.signal, flags=" and ".join(map(str, self.flags)))


class RoleHolderAbsent(Reason):
    centre: str
    english = "{centre} holds the role and has no connection"


class ClaimLapsed(Reason):
    lapsed: str
    following: str
    english = "{lapsed} has no connection, so the role went to {following}, which claims it"


class TelemetryLate(Reason):
    late_s: float
    english = "there is more telemetry than the machine can take: readings are {late_s:.1f} s late"


class RtuFloods(Reason):
    place: str
    english = "the RTU at {place} sends faster than it can be read: its readings are late"


class BufferFull(Reason):
    english = "its event buffer is full, and the oldest events are being dropped"


class CannotListen(Reason):
    centre: str
    place: str
    reason: Reason
    english = "{centre}: cannot listen on {place}: {reason}"


# Responses


class PowerUnseen(Reason):
    english = "there is no good measurement of its power"


class PowerAt(Reason):
    mw: float
    english = "it is at {mw:.2f} MW"


class SrapOffCourse(Reason):
    signal: Signal
    target_mw: float
    due_s: float
    state: Reason
    english = "{signal} needs {target_mw:.2f} MW or less within {due_s:g} s, and {state}"


class SradOffCourse(Reason):
    target_mw: float
    due_s: float
    state: Reason
    english = "it must be at {target_mw:.2f} MW or less within {due_s:g} s, and {state}"


class SradOverrun(Reason):
    english = "the activation has outlasted its time; only the operator can end it"


class SradShortfall(Reason):
    short_mw: float
    assigned_mw: float
    english = "it is {short_mw:.2f} MW under its assigned {assigned_mw:g} MW"


class SampleIncomplete(Reason):
    english = "a measurement or the setpoint is missing"


class ReactiveGiven(Reason):
    given_mvar: float
    required_mvar: float
    english = "it gives {given_mvar:.2f} Mvar where {required_mvar:.2f} are required"


class HeadingForS2(Reason):
    failed: int
    state: Reason
    english = "this hour is heading for S2: {failed} samples have failed, and {state}"


class RegulatorHolding(Reason):
    english = "voltage control is holding still: it has no good measurements"


class Implausible(Reason):
    signal: Signal
    value: float
    highest: float
    unit: str
    english = (
        "{signal} reads {value:g} {unit}, and more than {highest:g} cannot be right for this plant."
        " Check the profile's unit and scale"
    )


# The clock


class ClockUnlocked(Reason):
    detail: Reason
    english = "the clock follows no time source: {detail}"


class ClockErrorUnknown(Reason):
    cause: Reason
    english = "nothing bounds the clock's error: {cause}"


class ClockUncertain(Reason):
    error_ms: float
    limit_ms: float
    english = "the clock may be {error_ms:.1f} ms off; the limit is {limit_ms:g} ms"


class ClockJumped(Reason):
    step_ms: float
    english = "the clock jumped by {step_ms:+.1f} ms"


# The gateway itself


class Froze(Reason):
    seconds: float
    english = "the gateway stood still for {seconds:.1f} s, and orders may have waited that long"


class InternalFault(Reason):
    job: str
    error: str
    english = "{job} failed with {error}"


class ProcessCannotStart(Reason):
    reason: Reason
    english = "it cannot start: {reason}"


class ProcessEnded(Reason):
    status: int
    english = "its process ended with status {status}; see the log"
