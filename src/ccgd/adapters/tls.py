"""Mutual TLS and secrets. Errors name the file and the cause, and never hold a secret."""

import os
import ssl
from collections.abc import Callable
from ipaddress import ip_address
from pathlib import Path
from typing import Any

from ccgd.adapters import reasons
from ccgd.adapters.certificates import read_crls, revocations
from ccgd.adapters.pem import as_file, read_pem
from ccgd.adapters.reasons import LinkError
from ccgd.adapters.settings import Secret, Tls
from ccgd.adapters.tls_peer import Context, PeerRefused
from ccgd.reason import Reason, Told, Verbatim
from ccgd.words import Phrase

_OP_ALLOW_CLIENT_RENEGOTIATION = 0x100
"""OpenSSL 3 needs it, and Python has no name for it."""


def read_secret(secret: Secret) -> str:
    """The secret, without the line end or byte order mark that an editor adds. Raises OSError."""
    if secret.file is None:
        place = f"environment variable {secret.env}"
        text = os.environ.get(secret.env or "")
        if text is None:
            raise OSError(f"{place} is not set")
    else:
        place = f"secret file {secret.file}"
        try:
            text = _read(secret.file, "secret file").decode("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise OSError(f"{place} is not UTF-8 text") from None
    if not text:
        raise OSError(f"{place} is empty")
    return text


def server_context(tls: Tls) -> ssl.SSLContext:
    """A context that demands a client's certificate. `wrong_peer` checks the name on it."""
    context = _context(ssl.PROTOCOL_TLS_SERVER, tls)
    # IEC 62351-3 has a long-lived connection renew its keys. A resumed session would not show
    # its chain, to be checked for revocation.
    context.options |= _OP_ALLOW_CLIENT_RENEGOTIATION | ssl.OP_NO_TICKET
    context.num_tickets = 0
    return context


def client_context(tls: Tls) -> ssl.SSLContext:
    """A context that checks the server's name: connect with `tls.peer_name or host` as that."""
    return _context(ssl.PROTOCOL_TLS_CLIENT, tls)


def trusting(ca: Path, protocol: int = ssl.PROTOCOL_TLS_CLIENT) -> ssl.SSLContext:
    """A context that trusts a file's authorities, root or not, and its CRLs. Raises OSError."""
    context = Context(protocol)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    context.verify_mode = ssl.CERT_REQUIRED
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    context.revocations = revocations(ca)
    pem = _require_pem(ca, "TLS authority", "CERTIFICATE")
    try:
        with as_file(ca, pem) as file:
            context.load_verify_locations(file)
        read_crls(pem)
    except (ssl.SSLError, ValueError) as error:
        raise OSError(f"TLS authority {ca} is damaged: {_reason(error)}") from None
    return context


def wrong_peer(tls: Tls, certificate: dict[str, Any]) -> Reason | None:
    """Why a verified certificate, as `getpeercert` gives it, is not that of `tls.peer_name`."""
    if tls.peer_name is None:
        return None
    alternative = certificate.get("subjectAltName", ())
    names = [name for kind, name in alternative if kind in ("DNS", "IP Address")]
    if not names:
        subject = certificate.get("subject", ())
        names = [name for part in subject for kind, name in part if kind == "commonName"]
    if _canonical(tls.peer_name) in map(_canonical, names):
        return None
    if not names:
        return reasons.NoPeerName(tls.peer_name)
    return reasons.WrongPeerName(", ".join(names), tls.peer_name)


def reason_of(error: OSError) -> Reason:
    """A network or TLS error in a few words, without OpenSSL's source lines."""
    if isinstance(error, LinkError):
        return error.why
    if isinstance(error, PeerRefused):
        return reasons.TlsFailed(error.why)
    if isinstance(error, ssl.SSLCertVerificationError):
        return reasons.TlsFailed(reasons.CertificateRefused(error.verify_message))
    if isinstance(error, ssl.SSLError):
        return reasons.TlsFailed(Verbatim(_reason(error)))
    if error.errno is not None and error.errno > 0:
        return Verbatim(os.strerror(error.errno).lower())
    if error.args and isinstance(error.args[0], Phrase):
        return Told.of(error.args[0])
    if words := error.strerror or str(error):
        return Verbatim(words)
    return reasons.TimedOut() if isinstance(error, TimeoutError) else reasons.ConnectionClosed()


def explain(error: OSError) -> str:
    return str(reason_of(error))


def _context(protocol: int, tls: Tls) -> ssl.SSLContext:
    try:
        return _load(protocol, tls)
    except OSError as error:
        raise LinkError(reasons.TlsFilesUnusable(str(error))) from None


def _load(protocol: int, tls: Tls) -> ssl.SSLContext:
    context = trusting(tls.ca, protocol)
    chain = _require_pem(tls.certificate, "TLS certificate", "CERTIFICATE")
    key = _require_pem(tls.key, "TLS key", "PRIVATE KEY")
    encrypted = b"ENCRYPTED" in key
    if encrypted and tls.key_password is None:
        raise OSError(f"TLS key {tls.key} is encrypted: give key_password")
    # Given no password at all, OpenSSL would ask the terminal for one.
    password = read_secret(tls.key_password) if tls.key_password else ""
    try:
        with as_file(tls.certificate, chain) as chain_file, as_file(tls.key, key) as key_file:
            context.load_cert_chain(chain_file, key_file, password)
    except (ssl.SSLError, ValueError) as error:
        cause = _reason(error)
        if "mismatch" in cause or "no certificate assigned" in cause:
            cause = "they do not belong together"
        elif cause == "unreadable":
            cause = "wrong key_password" if encrypted else "one of them is damaged"
        raise OSError(f"TLS certificate {tls.certificate} and key {tls.key}: {cause}") from None
    return context


def _reason(error: Exception) -> str:
    reason = getattr(error, "reason", None)
    if reason in (None, "PEM_LIB"):
        return "unreadable"
    return str(reason).lower().replace("_", " ")


def _read(path: Path, what: str, read: Callable[[Path], bytes] = Path.read_bytes) -> bytes:
    try:
        return read(path)
    except OSError as error:
        raise OSError(f"cannot read {what} {path}: {explain(error)}") from None


def _require_pem(path: Path, what: str, label: str) -> bytes:
    try:
        data = _read(path, what, read_pem)
    except ValueError as error:
        advice = "give it in PEM form (`openssl pkcs12` converts a .p12 or .pfx)"
        raise OSError(f"{what} {path} holds {error}; {advice}") from None
    if f"{label}-----".encode() not in data:
        raise OSError(f"{what} {path} holds no {label.lower()} in PEM form")
    return data


def _canonical(name: str) -> str:
    try:
        return str(ip_address(name.strip()))
    except ValueError:
        return name.lower()
