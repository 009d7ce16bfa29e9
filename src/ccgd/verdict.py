"""What the records say of an obligation. Checks, tests, reports and alarms all use these words."""

from collections.abc import Iterable
from enum import StrEnum

from ccgd.words import Language, Phrase


class Verdict(StrEnum):
    """From the worst to the best."""

    BREACH = "breach"
    WAITING = "waiting"
    """A step of a test that is under way."""
    NOT_SHOWN = "not_shown"
    """The records prove neither compliance nor a breach."""
    PASS = "pass"
    NOTHING_DUE = "nothing_due"
    SKIPPED = "skipped"
    """Left out of a test, or an activation that was only a test. It counts for nothing."""

    @property
    def is_well(self) -> bool:
        return self in (Verdict.PASS, Verdict.NOTHING_DUE)

    def say(self, language: Language) -> str:
        return Phrase(f"verdict.{self}").say(language)

    @property
    def evidence_code(self) -> str:
        """The JSON of tests and activations has always called a breach `fail`."""
        return "fail" if self is Verdict.BREACH else self.value


_COUNTED = tuple(each for each in Verdict if each is not Verdict.SKIPPED)


def worst(verdicts: Iterable[Verdict | None]) -> Verdict:
    """None stands for what has no verdict yet. With nothing judged, nothing is shown."""
    found = set(verdicts)
    return next(filter(found.__contains__, _COUNTED), Verdict.NOT_SHOWN)


def against_limit(least: float, most: float, limit: float) -> Verdict:
    """Of a time or an amount that is known only to lie between two bounds."""
    if most <= limit:
        return Verdict.PASS
    return Verdict.BREACH if least > limit else Verdict.NOT_SHOWN
