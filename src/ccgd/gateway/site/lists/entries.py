"""Gathers rows into entries. One plant may take a row, or a row for each of its signals."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ccgd.gateway.site.lists.columns import LINK, SECTIONS, TITLES, Subject
from ccgd.gateway.site.lists.findings import Findings, Spot
from ccgd.gateway.site.lists.sheets import Sheet, read_sheets
from ccgd.gateway.site.lists.vendor_words import own_word
from ccgd.gateway.site.mistakes import quote
from ccgd.gateway.site.signals import PROFILE_SIGNALS
from ccgd.words import Phrase, Worded

KeyPath = tuple[str, ...]
_PROFILE = (LINK, "profile")
_MEMBERS = ("plants",)


@dataclass
class Entry:
    spot: Spot
    """The cell that first names it."""
    values: dict[KeyPath, Any] = field(default_factory=dict)
    """None where the cell could not be read."""
    spots: dict[KeyPath, Spot] = field(default_factory=dict)


class Entries:
    def __init__(
        self, paths: Sequence[Path], findings: Findings, own: Collection[str] = ()
    ) -> None:
        """`own` are the signals that the site defines already."""
        self.owners: dict[Subject, dict[str, Entry]] = {subject: {} for subject in SECTIONS}
        self.profiles: dict[str, dict[str, Entry]] = {}
        self.own_signals: dict[str, Entry] = {}
        self._findings = findings
        self._signals: list[tuple[str | None, str | None, str, Entry]] = []
        for path in paths:
            for sheet in read_sheets(path, findings):
                self._read(sheet)
        for plant, profile, signal, entry in self._signals:
            if signal not in self.own_signals and signal not in own:
                signal = own_word(signal, [*PROFILE_SIGNALS, *own, *self.own_signals])
            signals = self.profiles.setdefault(profile or self._profile_of(plant or ""), {})
            kept = signals.setdefault(signal, entry)
            for key, value in entry.values.items():
                self._set(kept, key, value, entry.spots[key])

    def _read(self, sheet: Sheet) -> None:
        above: dict[str, Any] = {}
        first_rows: dict[str, int] = {}
        main = sheet.subjects[0]
        for number, row in sheet.rows():
            if any(row.get(name, "") is None for name in (*sheet.subjects, "profile")):
                continue  # Its name could not be read, which has been told.
            owner: dict[str, Any] = {key: row[key] for key in ("plant", "profile") if key in row}
            if "signal" in row and not owner:
                row |= above  # A name written only once.
            above = owner or above
            if "signal" not in sheet.subjects and main in row:
                first = first_rows.setdefault(row[main], number)
                if first != number and sheet.subjects == [main]:
                    cause = Phrase("lists.duplicate_name", name=quote(row[main]), first=first)
                    self._findings.blame(Spot(sheet, number, main), cause)
                    continue
            self._take(sheet, number, row)

    def _take(self, sheet: Sheet, number: int, row: dict[str, Any]) -> None:
        entries: dict[Subject, Entry] = {}
        for subject in sheet.subjects:
            if subject in row:
                entry = Entry(Spot(sheet, number, subject))
                named = (
                    self.own_signals if subject == "own_signal" else self.owners.get(subject, {})
                )
                entries[subject] = named.setdefault(row[subject], entry)
        for name, (subject, key) in sheet.keys.items():
            if name in row and subject in entries:
                self._set(entries[subject], key.path, row[name], Spot(sheet, number, name))
            elif name in row and not (name == "profile" and "signal" in entries):
                what = Worded(TITLES[subject].english.lower(), TITLES[subject].spanish)
                cause = Phrase("lists.belongs_to_none", what=what)
                self._findings.blame(Spot(sheet, number, subject), cause)
        for group in ("plant_group", "programming_unit", "pps"):
            if group in entries and "plant" in row:
                self._join(entries[group], row["plant"], Spot(sheet, number, group))
        if "signal" in entries:
            self._signal(row, entries["signal"])
        elif "profile" in row and sheet.subjects == ["signal"]:
            self.profiles.setdefault(row["profile"], {})

    def _signal(self, row: dict[str, Any], entry: Entry) -> None:
        if "plant" in row or "profile" in row:
            self._signals.append((row.get("plant"), row.get("profile"), row["signal"], entry))
        else:
            self._findings.blame(entry.spot, Phrase("lists.signal_alone"))

    def _profile_of(self, name: str) -> str:
        """A plant that lists signals and names no profile gets one with its own name."""
        plant = self.owners["plant"][name]
        plant.spots.setdefault(_PROFILE, plant.spot)
        return str(plant.values.setdefault(_PROFILE, name))

    def _join(self, group: Entry, plant: str, spot: Spot) -> None:
        members = group.values.setdefault(_MEMBERS, [])
        group.spots.setdefault(_MEMBERS, spot)
        if isinstance(members, list) and plant not in members:
            members.append(plant)
            group.spots[(*_MEMBERS, plant)] = spot

    def _set(self, entry: Entry, key: KeyPath, value: Any, spot: Spot) -> None:
        known = entry.values.setdefault(key, value)
        there = entry.spots.setdefault(key, spot)
        if key == _MEMBERS and isinstance(value, list) and known is not value:
            for plant in value:
                self._join(entry, plant, spot)
        elif known != value and None not in (known, value):
            self._findings.blame(
                spot, Phrase("lists.differs", value=quote(value), known=quote(known), there=there)
            )
