"""Why a Modbus request, value or link failed. A `place` reads like `holding 0-1`."""

from ccgd.reason import Reason

# Links


class UnitAnswering(Reason):
    english = "answering"


class UnitAnsweringWithout(Reason):
    lacks: tuple[Reason, ...]
    english = "answering; {lacks}"

    def __str__(self) -> str:
        return self.english.format(lacks="; ".join(map(str, self.lacks)))


class UnitNotYetReached(Reason):
    english = "not yet reached"


class UnitUnreachable(Reason):
    place: str
    cause: Reason
    english = "cannot reach {place}: {cause}"


class UnitDown(Reason):
    cause: Reason
    english = "the link is down: {cause}"


class SerialPortGone(Reason):
    english = "the serial port is gone"


class NotModbusTcp(Reason):
    header: str
    english = "not Modbus TCP: {header}"


# Requests


class NoModbusAnswer(Reason):
    timeout_s: float
    english = "no answer within {timeout_s:g} s"


class ModbusException(Reason):
    number: int
    name: str
    """As the Modbus specification calls it."""
    english = "exception {number} ({name})"


class UnfittingReply(Reason):
    reply: str
    english = "a reply that does not fit the request: {reply}"


class AtRegister(Reason):
    place: str
    cause: Reason
    english = "{place}: {cause}"


# Values


class TableNotWritable(Reason):
    table: str
    english = "the {table} table cannot be written"


class DoesNotFitBit(Reason):
    value: float
    place: str
    english = "{value:g} does not fit the bool at {place}"


class DoesNotFitRegister(Reason):
    value: float
    raw: float
    type: str
    place: str
    english = "{value:g} (raw {raw:g}) does not fit the {type} at {place}"


class RegisterHasNoValue(Reason):
    english = "the device says that it has no value"


class RegisterNotANumber(Reason):
    value: float
    english = "it reads as {value:g}"


class UnusableScaleFactor(Reason):
    exponent: int
    english = "its scale factor, {exponent}, is not a usable power of ten"


class ScaleFactorChanged(Reason):
    english = "the scale factor changed while the value was read"


# Setpoints


class OnlySingleWrites(Reason):
    english = (
        "the device writes only one register at a time, so this value would be wrong for a "
        "moment; allow that with split_writes: true"
    )


class TimerNotSet(Reason):
    place: str
    seconds: int
    cause: Reason
    english = (
        "the value was written, but may act late or not last: the time at {place} cannot be set "
        "to {seconds} s: {cause}"
    )


class TimerKept(Reason):
    seconds: int
    english = "the device keeps {seconds} s"


class RevertNotRefreshed(Reason):
    cause: Reason
    english = "its revert timer could not be refreshed: {cause}"


# SunSpec


class NoSunspecMap(Reason):
    english = "the device has no SunSpec map"


class NoSunspecPoint(Reason):
    points: tuple[str, ...]
    english = "the device has no SunSpec point {points}"

    def __str__(self) -> str:
        return self.english.format(points=" or ".join(self.points))


class SunspecMapUnread(Reason):
    cause: Reason
    english = "its SunSpec map cannot be read yet: {cause}"


# The server


class ModbusClientCame(Reason):
    peer: str
    english = "{peer}"


class ModbusClientLeft(Reason):
    peer: str
    english = "{peer} closed the connection"


class ModbusClientDisconnected(Reason):
    peer: str
    cause: Reason
    english = "{peer} was disconnected: {cause}"


class UnknownUnitId(Reason):
    unit_id: int
    english = "unknown unit {unit_id}"


class FunctionNotServed(Reason):
    function: int
    english = "function {function} is not served"


class MalformedWrite(Reason):
    english = "a malformed write"


class SeveralCommandsInWrite(Reason):
    english = "more than one command in a write"


class BadCoilValue(Reason):
    data: str
    english = "coil value {data}"


class HalfFloatWritten(Reason):
    english = "a write to half of a float"


class NoSwitchAtCoil(Reason):
    address: int
    english = "no switch at coil {address}"


class NoSetpointAtRegister(Reason):
    address: int
    english = "no setpoint at holding register {address}"


class ServiceRegister(Reason):
    register: str
    english = "it would write {register}, which a service uses"


class ServicesUnlocated(Reason):
    english = "it is not yet known which of the device's registers its services use"
