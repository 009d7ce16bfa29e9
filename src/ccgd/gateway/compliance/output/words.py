"""Labels, numbers and times in Spanish or English."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import yaml

from ccgd.gateway.compliance.report import Note
from ccgd.gateway.services.availability import local
from ccgd.verdict import Verdict

Language = Literal["en", "es"]

_SPANISH_MARKS = str.maketrans(",.", ".,")
_DECIMALS = 3


@cache
def _phrases(name: str) -> Any:
    return yaml.safe_load(files(__package__).joinpath(f"{name}.yaml").read_text("utf-8"))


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
        if value is not None and key in _phrases("codes"):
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

    def time(self, time_us: int) -> str:
        """Madrid's, with the zone named in October's repeated hour."""
        moment = local(time_us)
        text = f"{moment:%d/%m/%Y %H:%M}" if self.language == "es" else f"{moment:%Y-%m-%d %H:%M}"
        if moment.second or moment.microsecond:
            text += f":{moment:%S}"
        if moment.microsecond:
            text += self._pick([".", ","]) + f"{moment.microsecond // 1000:03}"
        if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
            text += f" {moment:%Z}"
        return text

    def note(self, note: Note) -> str:
        values = {key: self.text(key, value) for key, value in note.values.items()}
        return str(self.worded("note", note.code).format(**values))
