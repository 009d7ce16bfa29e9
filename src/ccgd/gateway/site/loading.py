"""Reads a site file."""

import gc
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from yaml import MappingNode

from ccgd.errors import InputError, at
from ccgd.gateway.site.document import Document, TooLarge
from ccgd.gateway.site.mistakes import Mistake, Place, quote
from ccgd.gateway.site.model import FORMAT_VERSION, Site
from ccgd.gateway.site.notify import NotifyTarget
from ccgd.gateway.site.review import BARE_SITE, SITE_SHAPE, review
from ccgd.gateway.site.syntax import compose, read_saved
from ccgd.words import Phrase, joined

_NOTIFY_BLOCK = re.compile(r"^notify:.*(?:\n(?:[ #-].*)?)*", re.MULTILINE)


def load_site(path: Path) -> Site:
    """Read and check a site. Raises InputError with every mistake and its line."""
    was_collecting = gc.isenabled()
    gc.disable()  # Otherwise half the time of a large site goes on rescanning its nodes.
    try:
        return SiteText(path, read_saved(path).text).site()
    finally:
        if was_collecting:
            gc.enable()


def salvage_notify(path: Path) -> tuple[NotifyTarget, ...]:
    """The sound targets of a site that has mistakes elsewhere, even in its syntax."""
    texts = []
    with suppress(InputError):
        text = read_saved(path).text
        texts = [text, *_NOTIFY_BLOCK.findall(text)]
    for text in texts:
        with suppress(InputError):
            values = SiteText(path, text).document.values
            site, _ = review(
                {**BARE_SITE, "notify": values.get("notify", [])}, path.absolute().parent
            )
            return site.notify
    return ()


class SiteText:
    """The text that a site file has, or is about to have."""

    def __init__(self, path: Path, text: str) -> None:
        root = compose(text, str(path))
        if not isinstance(root, MappingNode):
            what = Phrase("site.empty") if root is None else Phrase("site.not_a_site")
            raise InputError(Phrase("site.has_keys", path=path, what=what))
        self.path = path
        self.text = text
        try:
            self.document = Document(root, SITE_SHAPE)
        except TooLarge as error:
            raise at(path, error) from None

    def site(self) -> Site:
        document = self.document
        version = document.values.get("version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            cause = Phrase("site.newer", version=version, ours=FORMAT_VERSION)
            raise InputError(
                *self.describe([Mistake(("version",), Phrase("site.upgrade", cause=cause))])
            )
        site, mistakes = review(document.values, self.path.absolute().parent, document.doubtful)
        if lines := self.describe([*document.mistakes, *mistakes]):
            count = (
                [Phrase("site.mistakes", count=len(lines), path=self.path)]
                if len(lines) > 1
                else []
            )
            raise InputError(joined([*lines, *count], "lines"))
        return site

    def describe(self, mistakes: Iterable[Mistake], rank: Phrase | str = "") -> list[Phrase]:
        """One line for each, in the file's order."""
        lines = []
        for place, cause, other, _, line in mistakes:
            line = line or self.document.line(place)
            where = f"{_label(self.document.values, place)}: " if place else ""
            there = Phrase("site.other_line", line=self.document.line(other)) if other else ""
            lines.append(
                (
                    line,
                    Phrase(
                        "site.line",
                        path=self.path,
                        line=line,
                        rank=rank,
                        where=where,
                        cause=cause,
                        there=there,
                    ),
                )
            )
        return [text for _, text in sorted(dict.fromkeys(lines), key=lambda each: each[0])]


def _label(values: Any, place: Place) -> str:
    """Such as `plants[PV-ALMANSA].modbus.port`."""
    label = ""
    for step in place:
        if isinstance(values, list):
            values = values[step] if isinstance(step, int) and step < len(values) else None
            if isinstance(values, dict):
                label += f"[{_printable(values.get('name') or int(step) + 1)}]"
        else:
            values = values.get(step) if isinstance(values, dict) else None
            label += f".{_printable(step)}"
    return label.removeprefix(".")


def _printable(word: object) -> str:
    return quote(word)[1:-1]
