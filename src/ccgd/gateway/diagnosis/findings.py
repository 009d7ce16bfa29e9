"""What `ccgd doctor` or `ccgd probe` found."""

from enum import StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    OK = "ok"
    WARNING = "warning"
    """It works today, or reading alone cannot tell, but it deserves attention."""
    WRONG = "WRONG"
    """It does not work, or could not be shown to."""


class Finding(NamedTuple):
    severity: Severity
    subject: str
    """What was checked; from a probe, a setting that the link needs, as in the site file."""
    text: str
    fix: str = ""


def ok(subject: str, text: str) -> Finding:
    return Finding(Severity.OK, subject, text)


def warning(subject: str, text: str, fix: str = "") -> Finding:
    return Finding(Severity.WARNING, subject, text, fix)


def wrong(subject: str, text: str, fix: str = "") -> Finding:
    return Finding(Severity.WRONG, subject, text, fix)
