"""The reasons that an ICCP link gives."""

from ccgd.reason import Reason


class PeerError(Exception):
    """The association cannot go on."""

    def __init__(self, why: Reason, last_frames: bytes = b"") -> None:
        """`last_frames` holds the frames that tell the peer so."""
        self.why, self.last_frames = why, last_frames


# Associations


class Associated(Reason):
    peer: str
    english = "associated with {peer}"


class AssociatedWithoutTable(Reason):
    peer: str
    english = "associated with {peer}, which has not shown its bilateral table"


class AssociationLost(Reason):
    peer: str
    cause: Reason
    english = "{peer}: {cause}"


class AssociationReleased(Reason):
    english = "it released the association"


class AssociationAborted(Reason):
    english = "it aborted the association"


class NotIccp(Reason):
    english = "it sent what is not ICCP, or is nested too deeply"


class PduTooLong(Reason):
    most: int
    english = "it sent a PDU of more than {most} octets"


class PduSizeTooSmall(Reason):
    size: int
    least: int
    english = "it takes PDUs of {size} octets, and {least} is the least"


class NoAssociation(Reason):
    seconds: float
    english = "no association within {seconds:g} s"


class RequestUnanswered(Reason):
    seconds: float
    english = "it left a request unanswered for {seconds:g} s"


class NotReading(Reason):
    english = "it does not read what it is sent"


class WrongAddress(Reason):
    key: str
    given: str
    expected: str
    english = "it gave {given} for {key}, which the site has as {expected}"


class WrongApplicationContext(Reason):
    given: str
    english = "it asked for the application context {given}, which is not MMS"


class CallRefused(Reason):
    keys: str
    english = "the centre refused the call; check {keys}"


class WrongTable(Reason):
    given: str
    expected: str
    english = "its bilateral table is {given!r}, not {expected!r}"


class TableNotShown(Reason):
    english = "it does not show its bilateral table, and the site has require_table"


class NoSuchDomain(Reason):
    domain: str
    english = "it has no bilateral table in the domain {domain}; check remote_domain"


class WrongDomain(Reason):
    given: str
    expected: str
    english = "it asked for the domain {given!r}, not {expected!r}"


class ServesNoPoints(Reason):
    english = "it does not answer as a TASE.2 server, so none of its points can be an order"


class ReportUnacknowledged(Reason):
    transfer_set: str
    english = "it does not acknowledge the critical reports of {transfer_set}"


# Devices


class NotADevice(Reason):
    name: str
    english = "{name!r} is not a device of the bilateral table"


class OrdersArePoints(Reason):
    name: str
    english = "{name!r} was written, and this link takes orders as points"


class WrongTypeForDevice(Reason):
    name: str
    english = "{name} does not take a value of that type"


class NotOpenOrClose(Reason):
    english = "a command is 0 or 1"


class DeviceNotSelected(Reason):
    english = "the device was not selected, or its select has expired"


class DeviceBusy(Reason):
    english = "the device is selected on another association"
