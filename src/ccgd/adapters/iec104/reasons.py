"""The reasons that only IEC 104 links give."""

from ccgd.reason import Reason

# Frames


class NotAFrame(Reason):
    start: str
    english = "not an IEC 104 frame: {start}"


class MalformedControlFrame(Reason):
    start: str
    english = "malformed control frame: {start}"


class FrameOutOfSequence(Reason):
    came: int
    expected: int
    english = "frame {came} came instead of {expected}"


class UnsentFrameAcknowledged(Reason):
    number: int
    english = "it acknowledged up to frame {number}, which was not sent"


class NoAcknowledgement(Reason):
    waited_s: float
    english = "no acknowledgement for {waited_s:.1f} s"


class TestFrameUnanswered(Reason):
    waited_s: float
    english = "no answer to a test frame for {waited_s:.1f} s"


class AsduTooShort(Reason):
    size: int
    english = "an ASDU of only {size} bytes"


class AsduWithNoObject(Reason):
    type_id: int
    english = "an ASDU of type {type_id} with no object"


class AsduOfWrongLength(Reason):
    type_name: str
    objects: int
    size: int
    english = "{type_name} with {objects} objects in {size} bytes"


# A centre's connections


class StartedBy(Reason):
    peer: str
    english = "started by {peer}"


class StoppedBy(Reason):
    peer: str
    english = "stopped by {peer}"


class PeerLost(Reason):
    peer: str
    cause: Reason
    english = "{peer}: {cause}"


class AnswersNotTaken(Reason):
    english = "it keeps asking without taking the answers"


# A centre's requests


class SentBeforeStartdt(Reason):
    english = "sent before STARTDT"


class UnknownAsduType(Reason):
    type_id: int
    english = "unknown type {type_id}"


class UnknownCause(Reason):
    cause: int
    english = "unknown cause {cause}"


class NegativeCause(Reason):
    cause: int
    english = "unknown cause {cause}, marked negative"


class UnknownCommonAddress(Reason):
    common_address: int
    english = "unknown common address {common_address}"


class TestBitSet(Reason):
    english = "the test bit is set"


class SeveralObjects(Reason):
    objects: int
    english = "{objects} objects in one request"


class UnknownObjectAddress(Reason):
    english = "unknown address"


class TypeDoesNotFit(Reason):
    type_name: str
    kind: str
    english = "{type_name} does not fit a {kind}"


class NoSelectToDeactivate(Reason):
    english = "no select to deactivate"


class DoubleStateUndefined(Reason):
    state: int
    english = "double command state {state} is neither off nor on"


class ExecuteDiffersFromSelect(Reason):
    english = "the execute differs from its select"


class SelectExpired(Reason):
    english = "its select has expired"


class ExecuteWithNoSelect(Reason):
    english = "an execute with no select"


class ReadOfUnknownAddress(Reason):
    english = "a read of an unknown address"


class StationAddressNotZero(Reason):
    english = "a request to the station needs address 0"


class NoInterrogationGroups(Reason):
    qualifier: int
    english = "interrogation qualifier {qualifier}: there is no such group"


class CountersNotReset(Reason):
    english = "the counters are the plants' own, and cannot be reset from here"


class TooManyInterrogations(Reason):
    english = "too many interrogations at once"


# A plant's link


class StartdtUnanswered(Reason):
    english = "no answer to STARTDT"


class ClosedAtStartdt(Reason):
    cause: Reason
    english = "no answer to STARTDT: {cause}"


class ClosedAtStartdtInTls(Reason):
    cause: Reason
    english = "no answer to STARTDT: {cause}; does it accept our certificate?"


class CommonAddressDenied(Reason):
    common_address: int
    english = "it does not know common address {common_address}"


class InterrogationRefused(Reason):
    cause: str
    english = "interrogation refused: {cause}"


class ConnectedBySecondPath(Reason):
    host: str
    port: int
    english = "connected by its second address, {host}:{port}"


# Commands to a plant


class NotASwitchValue(Reason):
    value: float
    kind: str
    english = "{value:g} is neither 0 nor 1, as a {kind} command needs"


class SetpointTooLarge(Reason):
    value: float
    kind: str
    english = "{value:g} does not fit a {kind} setpoint"


class SetpointOutOfRange(Reason):
    value: float
    kind: str
    low: float
    high: float
    english = "{value:g} is outside a {kind} setpoint's {low:g} to {high:g}"


class CommandRefused(Reason):
    english = "the plant refused it"


class SelectRefused(Reason):
    english = "the plant refused its select"


class CommandNotUnderstood(Reason):
    cause: str
    english = "the plant refused it: {cause}"


class NotCarriedOut(Reason):
    english = "the plant could not carry it out"


class EndedNegatively(Reason):
    english = "the plant confirmed it, then ended it negatively"


class NoConfirmation(Reason):
    timeout_s: float
    english = "no confirmation within {timeout_s:g} s"


class NoTermination(Reason):
    timeout_s: float
    english = "no ACT_TERM within {timeout_s:g} s"


class NoEcho(Reason):
    timeout_s: float
    english = "no echo of it within {timeout_s:g} s"
