"""Reads files of certificates, CRLs and keys as people save and join them.

OpenSSL passes over whatever is not clean PEM, so a CRL appended as its authority publishes it (DER)
or as PowerShell writes it (UTF-16) would revoke nobody.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

_DER = re.compile(rb"\x30[\x81-\x84]")
"""A sequence, and how many bytes give its length."""
_NOT_TEXT = re.compile(rb"\xef\xbb\xbf|\xff\xfe|\xfe\xff|\0")
"""Byte order marks, and the half of UTF-16 that ASCII leaves empty."""
_NO_LINE_END = re.compile(rb"\r(?!\n)|(?<=-----)(?=-----BEGIN )")


def read_pem(path: Path) -> bytes:
    """Raises OSError, or ValueError for binary data that is neither a certificate nor a CRL."""
    rest, parts = path.read_bytes(), []
    while der := _DER.search(rest):
        body = der.end() + (der[0][1] & 0x7F)
        end = body + int.from_bytes(rest[der.end() : body], "big")
        parts += [_text(rest[: der.start()]), _from_der(rest[der.start() : end])]
        rest = rest[end:]
    return b"\n".join([*parts, _text(rest)])


def _text(data: bytes) -> bytes:
    return _NO_LINE_END.sub(b"\n", _NOT_TEXT.sub(b"", data))


def _from_der(der: bytes) -> bytes:
    for load in (x509.load_der_x509_certificate, x509.load_der_x509_crl):
        with suppress(ValueError):
            return load(der).public_bytes(Encoding.PEM)
    raise ValueError("binary data that is neither a certificate nor a CRL")


@contextmanager
def as_file(path: Path, pem: bytes) -> Iterator[Path]:
    """Where OpenSSL, which takes only files, can read `pem`. It never goes to a disk."""
    if path.read_bytes() == pem:
        yield path
        return
    with open(os.memfd_create("pem"), "wb", buffering=0) as file:
        file.write(pem)
        yield Path(f"/proc/self/fd/{file.fileno()}")
