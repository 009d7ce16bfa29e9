"""The reasons that links of every protocol give."""

from ccgd.reason import Reason


class LinkError(OSError):
    """A fault of a link, or of a file that it needs, that the gateway words itself."""

    def __init__(self, why: Reason) -> None:
        super().__init__(str(why))
        self.why = why


# Writes


class NotInProfile(Reason):
    signal: str
    english = "the profile has no {signal}"


class NotConnected(Reason):
    english = "the plant is not connected"


class Withdrawn(Reason):
    english = "a later value replaced it"


class GaveWay(Reason):
    english = "it gave way to an urgent order"


# Connections


class Connected(Reason):
    english = "connected"


class LinkClosed(Reason):
    english = "the link was closed"


class ConnectionClosed(Reason):
    english = "the connection was closed"


class TimedOut(Reason):
    english = "timed out"


class NotAHostName(Reason):
    host: str
    english = "{host!r} is not a host name"


class InternalError(Reason):
    error: str
    english = "internal error: {error}"


# Listeners


class AddressNotAllowed(Reason):
    english = "not an allowed address"


class TooManyHandshakes(Reason):
    english = "too many unfinished TLS handshakes"


class TooManyConnections(Reason):
    english = "too many connections: the idlest was closed"


class ConnectionFailed(Reason):
    cause: Reason
    english = "connection failed: {cause}"


# TLS


class TlsFailed(Reason):
    cause: Reason
    english = "TLS: {cause}"


class HandshakeFailed(Reason):
    cause: Reason
    english = "TLS handshake failed: {cause}"


class HandshakeUnanswered(Reason):
    english = "no answer to the TLS handshake"


class CertificateRefused(Reason):
    cause: str
    english = "certificate refused: {cause}"


class WrongPeerName(Reason):
    names: str
    expected: str
    english = "its certificate is for {names}, not {expected}"


class NoPeerName(Reason):
    expected: str
    english = "its certificate is for no name, not {expected}"


class TlsFilesUnusable(Reason):
    problem: str
    english = "{problem}"


class CertificateRevoked(Reason):
    subject: str
    english = "the certificate of {subject} is revoked"


class TooManyKeyRenewals(Reason):
    most: int
    window_s: float
    english = "it renewed its keys more than {most} times in {window_s:g} s"


class CertificateExpires(Reason):
    name: str
    time: str
    english = "{name} expires on {time} UTC"


class CertificateExpired(Reason):
    name: str
    date: str
    english = "{name} expired on {date}"


class CertificateFileUnreadable(Reason):
    file: str
    english = "{file} cannot be read or is damaged, so what is new in it is not in force"


class CrlOutOfDate(Reason):
    file: str
    date: str
    english = "the CRL in {file} was due for renewal on {date}"
