"""Labels, numbers and times in Spanish or English."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import yaml

from ccgd.gateway.compliance.notes import Note
from ccgd.gateway.services.availability import local
from ccgd.tables.times import MINUTE_US, SECOND_US
from ccgd.verdict import Verdict

Language = Literal["en", "es"]

_SPANISH_MARKS = str.maketrans(",.", ".,")
_DECIMALS = 3


@cache
def _phrases(name: str) -> Any:
    return yaml.load(files(__package__).joinpath(f"{name}.yaml").read_bytes(), yaml.CSafeLoader)


@dataclass(frozen=True)
class Words:
    language: Language

    def _pick(self, pair: list[str]) -> str:
        return pair[self.language == "es"]

    def label(self, key: str) -> str:
        return self._pick(_phrases("labels")[key])

    def worded(self, key: str, value: Any) -> Any:
        """A code or a yes or no in words. Any other value, users' text included, is left alone."""
        if isinstance(value, bool):
            return self._pick(["yes", "sí"]) if value else "no"
        if key == "verdict" and value is not None:
            return Verdict(value).word(self.language)
        if isinstance(value, list):
            return ", ".join(self.worded(key, each) for each in value) or None
        if value is not None and is_coded(key):
            return self._pick(_phrases("codes")[key][value])
        return value

    def text(self, key: str, value: Any) -> str:
        """A value as a reader sees it."""
        value = self.worded(key, value)
        if value is None:
            return "–"
        if key.endswith("_us"):
            return self.time(value)
        return value if isinstance(value, str) else self.number(value)

    def number(self, value: float | Decimal) -> str:
        text = f"{value:,}"
        if isinstance(value, float):
            text = f"{round(value, _DECIMALS) + 0:,.{_DECIMALS}f}".rstrip("0").rstrip(".")
        return text.translate(_SPANISH_MARKS) if self.language == "es" else text

    def time(self, time_us: int, step_us: int | None = None, dated: bool = True) -> str:
        """Madrid's, with the zone named in October's repeated hour.

        It is shown down to `step_us`: a minute, a second or less. By default, as far as it needs.
        """
        moment, step_us = local(time_us), step_us or finest_step_us([time_us])
        text = f"{moment:%d/%m/%Y} " if self.language == "es" else f"{moment:%Y-%m-%d} "
        text = f"{text if dated else ''}{moment:%H:%M}"
        if step_us < MINUTE_US:
            text += f":{moment:%S}"
        if step_us < SECOND_US:
            text += self._pick([".", ","]) + f"{moment.microsecond // 1000:03}"
        if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
            text += f" {moment:%Z}"
        return text

    def note(self, note: Note) -> str:
        return Label("note", note.code, **note.values).say(self.language)


def finest_step_us(times_us: Sequence[int]) -> int:
    steps_us = (MINUTE_US, SECOND_US, 1)
    return next(step for step in steps_us if not any(time_us % step for time_us in times_us))


class Phrase(ABC):
    """Words of a catalogue, with the values that go in them."""

    values: dict[str, Any]

    @abstractmethod
    def say(self, language: Language) -> str: ...

    def in_both(self) -> dict[str, str]:
        return {"es": self.say("es"), "en": self.say("en")}


class Label(Phrase):
    """An entry of labels.yaml; or, with a `code` or a list of them, of that key in codes.yaml."""

    def __init__(self, key: str, code: object = None, /, **values: Any) -> None:
        self.key, self.code, self.values = key, code, values

    def say(self, language: Language) -> str:
        words = Words(language)
        text = words.label(self.key) if self.code is None else words.text(self.key, self.code)
        shown = {
            name: value.say(language) if isinstance(value, Phrase) else words.text(name, value)
            for name, value in self.values.items()
        }
        return text.format(**shown) if shown else text


class Name(Label):
    """A label without its unit."""

    def say(self, language: Language) -> str:
        return super().say(language).partition(" (")[0]


def is_coded(key: str) -> bool:
    return key in _phrases("codes")
