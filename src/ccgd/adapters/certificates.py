"""What certificate files say: who is revoked, and when each one ends.

Revocation is checked here and not by OpenSSL, which would refuse every peer once a CRL is out of
date, or where one of several authorities has none. That would cost orders.
"""

import re
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from cryptography import x509

from ccgd.adapters import reasons
from ccgd.adapters.pem import read_pem
from ccgd.reason import Reason

NOTICE = timedelta(days=30)
LOOK_EVERY_S = 0.5
_CRL = re.compile(rb"-----BEGIN X509 CRL-----.*?(?:-----END X509 CRL-----|\Z)", re.DOTALL)


class Revocations:
    """The CRLs in an authority's file, read again when it changes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._stamp: object = None
        self._looked_s = 0.0
        self._lists: list[x509.CertificateRevocationList] = []
        self._verdicts: dict[bytes, Reason | None] = {}

    def revoked(self, chain: Iterable[bytes], at_once: bool = False) -> Reason | None:
        """Why a chain of DER certificates is not to be trusted, if it is not."""
        if at_once or time.monotonic() - self._looked_s >= LOOK_EVERY_S:
            self._look()
        return next(filter(None, map(self._verdict, chain)), None) if self._lists else None

    def _look(self) -> None:
        self._looked_s = time.monotonic()
        with suppress(OSError, ValueError):  # While it is half written, the former lists hold.
            status = self._path.stat()
            stamp = status.st_ino, status.st_ctime_ns, status.st_size
            if stamp != self._stamp and b"CERTIFICATE-----" in (pem := read_pem(self._path)):
                self._lists, self._stamp, self._verdicts = read_crls(pem), stamp, {}

    def _verdict(self, der: bytes) -> Reason | None:
        if der not in self._verdicts:
            self._verdicts[der] = self._find(x509.load_der_x509_certificate(der))
        return self._verdicts[der]

    def _find(self, certificate: x509.Certificate) -> Reason | None:
        serial = certificate.serial_number
        for crl in self._lists:
            listed = crl.issuer == certificate.issuer
            if listed and crl.get_revoked_certificate_by_serial_number(serial) is not None:
                return reasons.CertificateRevoked(certificate.subject.rfc4514_string())
        return None


@cache
def revocations(path: Path) -> Revocations:
    return Revocations(path)


def read_crls(pem: bytes) -> list[x509.CertificateRevocationList]:
    """The latest CRL of each issuer, since it may lift a suspension. Raises ValueError."""
    lists = sorted(map(x509.load_pem_x509_crl, _CRL.findall(pem)), key=lambda c: c.last_update_utc)
    latest = {crl.issuer: crl.last_update_utc for crl in lists if not _is_partial(crl)}
    return [crl for crl in lists if _is_partial(crl) or crl.last_update_utc == latest[crl.issuer]]


def _is_partial(crl: x509.CertificateRevocationList) -> bool:
    kinds = x509.DeltaCRLIndicator | x509.IssuingDistributionPoint
    return any(isinstance(extension.value, kinds) for extension in crl.extensions)


def validity(pem: bytes, now: datetime, chain: bool) -> tuple[datetime, datetime]:
    """From when to when a file serves. Raises ValueError.

    Every certificate of a `chain` must be in date. A list of authorities may keep those that have
    ended, and the former certificate of one that was renewed.
    """
    certificates = x509.load_pem_x509_certificates(pem)
    begins = (max if chain else min)(each.not_valid_before_utc for each in certificates)
    certificates.sort(key=lambda each: each.not_valid_after_utc)
    if chain:
        return begins, certificates[0].not_valid_after_utc
    ends = {each.subject: each.not_valid_after_utc for each in certificates}.values()
    return begins, min((end for end in ends if end > now), default=max(ends))


def expiry(name: str, ends: datetime, now: datetime) -> Reason | None:
    """The warning that is due for a certificate, if any."""
    if ends <= now:
        return reasons.CertificateExpired(name, f"{ends:%Y-%m-%d}")
    if ends - now <= NOTICE:
        return reasons.CertificateExpires(name, f"{ends:%Y-%m-%d %H:%M}")
    return None


def stale_crl(path: Path, pem: bytes, now: datetime) -> Reason | None:
    """Raises ValueError."""
    due = min(filter(None, (crl.next_update_utc for crl in read_crls(pem))), default=now)
    return reasons.CrlOutOfDate(str(path), f"{due:%Y-%m-%d}") if due < now else None
