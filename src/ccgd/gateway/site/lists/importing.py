"""Turns lists into site entries, alone or inside a site. Nothing is written until all is valid."""

import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.site.checks.sizes import impossible_sizes, unusual_sizes
from ccgd.gateway.site.editing import block, edited, one_line
from ccgd.gateway.site.lists.columns import PROTOCOLS
from ccgd.gateway.site.lists.entries import Entries
from ccgd.gateway.site.lists.findings import Findings
from ccgd.gateway.site.lists.merging import Merge
from ccgd.gateway.site.loading import SiteText
from ccgd.gateway.site.mappings import FileMapping
from ccgd.gateway.site.mistakes import Mistake, Place, unknown
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.review import BARE_SITE, review
from ccgd.gateway.site.syntax import Saved, read_saved
from ccgd.tables.writer import replacing
from ccgd.words import Phrase, Wording

_SECTIONS = ("plants", "signals", "profiles", "groups", "programming_units", "pps")


class Imported(NamedTuple):
    saved: Saved
    """The entries alone, or the whole site with them in it."""
    remarks: list[Wording]
    """Warnings, each value changed, and last a summary."""


def import_entries(paths: Sequence[Path]) -> Imported:
    """The lists as YAML, to paste under a site's name and centres."""
    job = _Job(paths, SiteText(Path("site.yaml"), block(BARE_SITE)), is_alone=True)
    job.findings.raise_any()
    values = job.merge.values
    text = "\n".join(block({key: values[key]}) for key in values if key in _SECTIONS)
    return Imported(Saved(text, "utf-8", "\n"), [*job.findings.warnings, job.summary()])


def import_into(
    paths: Sequence[Path], site_path: Path, update: bool, saved: Saved | None = None
) -> Imported:
    """The site's text with the lists in it. What it already has is changed only if `update`.

    `saved` is the text of a site that is yet to be written.
    """
    saved = saved or read_saved(site_path)
    job = _Job(paths, SiteText(site_path, saved.text), is_alone=False)
    job.findings.raise_any()
    changes, told = job.changes(), []
    for place, change in changes.items():
        told.append(Phrase("common.at", place=job.merge.spot(place), cause=change))
        if not update:
            job.findings.blame(
                job.merge.spot(place),
                Phrase("lists.would_change", site_path=site_path, change=change),
            )
    try:
        job.findings.raise_any()
    except InputError as error:
        raise InputError(Phrase("lists.add_update", error=error)) from None
    text = edited(saved.text, [*job.merge.added, *changes], job.merge.values)
    refuse_side_effects(site_path, text, job.site)
    summary = job.summary()
    if changes:
        summary = Phrase("lists.changed", summary=summary, count=_count(len(changes), "values"))
    return Imported(saved._replace(text=text), [*job.findings.warnings, *told, summary])


def save_mapping(path: Path, name: str, mapping: FileMapping) -> None:
    saved = read_saved(path)
    source = SiteText(path, saved.text)
    site, values = source.site(), source.document.values
    mappings = (values.get("mappings") or {}) | {name: mapping.model_dump(exclude_defaults=True)}
    text = edited(saved.text, [("mappings", name)], values | {"mappings": mappings})
    refuse_side_effects(
        path, text, site.model_copy(update={"mappings": site.mappings | {name: mapping}})
    )
    save(saved._replace(text=text), path)


def save(saved: Saved, path: Path) -> None:
    """Replace a file whole or not at all, with its permissions, encoding and line ends."""
    path = path.resolve()
    text = saved.text.replace("\n", saved.line_end)
    try:
        data = text.encode(saved.encoding)
    except UnicodeEncodeError:
        data = text.encode("utf-8-sig")
    with replacing(path) as scratch:
        if path.exists():
            shutil.copymode(path, scratch)
        scratch.write_bytes(data)


def refuse_side_effects(path: Path, text: str, meant: Site) -> None:
    try:
        is_as_meant = SiteText(path, text).site() == meant
    except InputError:
        is_as_meant = False
    if not is_as_meant:
        raise InputError(Phrase("lists.side_effects", path=path))


class _Job:
    def __init__(self, paths: Sequence[Path], source: SiteText, is_alone: bool) -> None:
        self.findings = Findings()
        self._source = source
        self._is_alone = is_alone
        self._before = source.site()
        entries = Entries(paths, self.findings, self._before.signals)
        if not (entries.profiles or entries.own_signals or any(entries.owners.values())):
            self.findings.blame(None, Phrase("lists.no_rows", path=paths[0]))
        for plant in entries.owners["plant"].values():
            protocol = plant.values.get(("protocol",))
            if protocol not in (None, *PROTOCOLS):
                cause = unknown("protocol", str(protocol), PROTOCOLS)
                self.findings.blame(plant.spots["protocol",], cause)
        self.merge = Merge(self._before, source.document.values, entries)
        folder = source.path.absolute().parent
        self.site, mistakes = review(self.merge.values, folder, self.merge.unreadable)
        for mistake in mistakes:
            self._blame(mistake)
        self._review_sizes()

    def _review_sizes(self) -> None:
        """Only of the list's own cells. Plants with other mistakes are absent from `site`."""
        positions = {
            plant["name"]: n for n, plant in enumerate(self.merge.values.get("plants") or ())
        }
        for find, tell in (
            (impossible_sizes, self.findings.blame),
            (unusual_sizes, self.findings.warn),
        ):
            for (_, position, key), cause, *_ in find(self.site):
                spot = self.merge.spot(
                    ("plants", positions[self.site.plants[int(position)].name], key)
                )
                if spot and spot.column == key:
                    tell(spot, cause)

    def _blame(self, mistake: Mistake) -> None:
        place, cause, other, *_ = mistake
        spot, there = self.merge.spot(place), other and self.merge.spot(other)
        if spot is None:
            (line,) = self._source.describe([mistake._replace(other=None)])
            self.findings.blame(there or None, line)
            return
        if there and there.sheet is spot.sheet:
            cause = Phrase("lists.clash_in_row", cause=cause, row=there.row)
        elif other:
            in_site = f"{self._source.path}:{self._source.document.line(other)}"
            cause = Phrase("lists.clash_at", cause=cause, place=there or in_site)
        if self._is_alone and str(cause).startswith("unknown profile"):
            cause = Phrase("lists.add_into", cause=cause)
        self.findings.blame(spot, cause)

    def changes(self) -> dict[Place, Phrase]:
        """The keys of the site's own entries that now mean something else."""
        before, after = (
            s.model_dump(mode="json", by_alias=True) for s in (self._before, self.site)
        )
        changes = {}
        for place in self.merge.overlaid:
            old, new = _at(before, place), _at(after, place)
            if old != new:
                written = one_line(_at(self.merge.values, place))
                changes[place] = (
                    Phrase("lists.becomes", old=one_line(old), written=written)
                    if old is not None
                    else Phrase("lists.adds", written=written)
                )
        return changes

    def summary(self) -> Phrase:
        added = Counter(str(section) for section, _ in self.merge.added)
        counts = tuple(_count(added[section], section) for section in _SECTIONS if added[section])
        return Phrase("lists.imported" if counts else "lists.imported_nothing", counts=counts)


def _count(number: int, what: str) -> Phrase:
    return Phrase(f"lists.one.{what}" if number == 1 else f"lists.many.{what}", count=number)


def _at(values: Any, place: Place) -> Any:
    for step in place:
        values = values.get(step) if isinstance(values, dict) else values and values[step]
    return values
