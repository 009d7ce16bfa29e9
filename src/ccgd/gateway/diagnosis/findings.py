"""What a check found."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    OK = "ok"
    WARNING = "warning"
    """It works today, but deserves attention."""
    WRONG = "WRONG"
    """It does not work, or could not be shown to."""


class Finding(NamedTuple):
    verdict: Verdict
    subject: str
    text: str
    fix: str = ""


def ok(subject: str, text: str) -> Finding:
    return Finding(Verdict.OK, subject, text)


def warning(subject: str, text: str, fix: str) -> Finding:
    return Finding(Verdict.WARNING, subject, text, fix)


def wrong(subject: str, text: str, fix: str) -> Finding:
    return Finding(Verdict.WRONG, subject, text, fix)
