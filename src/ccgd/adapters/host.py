"""The address of a machine, as a site gives it."""

import re
from contextlib import suppress
from ipaddress import ip_address
from typing import Annotated

from pydantic import AfterValidator

from ccgd.words import Phrase

_FOUR_PARTS = re.compile(r"\d{1,3}(\.\d{1,3}){3}", re.ASCII)
_LABEL = re.compile(r"(?!-)[\w-]{1,63}(?<!-)")
_NUMBER = re.compile(r"\d+|0x[0-9a-f]*", re.IGNORECASE)
_LONGEST_NAME = 253
_SHORT_FORMS = ("0", "127.1")
"""Of 0.0.0.0 and 127.0.0.1, which are no slips."""


def without_leading_zeros(host: str) -> str:
    """`10.0.0.17` for `010.000.000.017`, as a device's display shows it."""
    is_dotted = _FOUR_PARTS.fullmatch(host)
    return ".".join(str(int(part)) for part in host.split(".")) if is_dotted else host


def with_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _checked(host: str) -> str:
    """The C library takes much that is no address, and connects to some other machine."""
    plain = without_leading_zeros(host)
    with suppress(ValueError):
        ip_address(plain)
        if plain == host or not any(p[0] == "0" and int(p) > 7 for p in host.split(".")):
            return plain
    if host in _SHORT_FORMS:
        return host
    if host and (cause := _fault(host)):  # Whether it may be empty is each setting's own rule.
        raise ValueError(cause)
    return host


def _fault(host: str) -> Phrase | None:
    shown, labels = repr(host[:60]), host.removesuffix(".").split(".")
    if _FOUR_PARTS.fullmatch(host):
        if max(map(int, labels)) > 255:
            return Phrase("site.address_part", host=shown)
        plain = without_leading_zeros(host)
        return Phrase("site.leading_zeros", host=shown, plain=plain)
    if re.fullmatch(r"\d{5,}|\d+([.,]\d+)?[eE]\+?\d+", host):
        return Phrase("site.host_is_number", host=shown)
    if "@" in host or "://" in host:  # It may hold a password, so it is not shown.
        return Phrase("site.host_is_url")
    if re.fullmatch(r"([^:]+|\[.+\]):\d+", host):
        return Phrase("site.host_has_port", host=shown)
    is_name = len(host) <= _LONGEST_NAME and all(map(_LABEL.fullmatch, labels))
    # 10.0.0.1O, with a letter, is a slip and not a name.
    is_numeric = _NUMBER.fullmatch(labels[-1]) or re.fullmatch(r"(\d+\.){3}\w+", host)
    if is_numeric or not is_name:
        return Phrase("site.not_a_host", host=shown)
    return None


Host = Annotated[str, AfterValidator(_checked)]
