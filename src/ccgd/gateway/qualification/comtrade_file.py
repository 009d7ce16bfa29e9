"""The status channels of a COMTRADE record (IEEE C37.111, IEC 60255-24), as changes of signal."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.qualification.recorder import Change, Recorded, signal_of
from ccgd.tables import MADRID, Options, to_us, zones
from ccgd.tables.archives import Source, sources_in
from ccgd.tables.encoding import decoded
from ccgd.tables.times import SECOND_US, zone_offsets_us
from ccgd.words import Phrase

MAX_VALUES = 100_000_000
"""Samples times channels."""
_CONFIGURATION = re.compile(r"[^\n]*\n *(\d{1,6}) *, *(\d{1,6})A *, *(\d{1,6})D", re.IGNORECASE)
_SECTION = re.compile(rb"(?im)^(?:\xef\xbb\xbf)?--- *file type: *(\w+)[^\n]*\n")
_DAMAGE = (ValueError, LookupError, TypeError, ArithmeticError, AttributeError)


class Files(NamedTuple):
    configuration: Source
    data: Source
    """The same file in a .cff."""


def comtrade_files(path: Path) -> Files | None:
    """Given its .cfg, its .dat, a .cff, or an archive of them. None if it is no such record."""
    sources = sources_in(path)
    if len(sources) == 1 and path.suffix.lower() in (".cfg", ".dat"):
        beside = (each for each in sorted(path.parent.iterdir()) if each.stem == path.stem)
        pair = [each for each in beside if each.suffix.lower() in (".cfg", ".dat")]
        sources = [source for each in pair for source in sources_in(each)]
    heads = {source: source.read(4096) for source in sources}
    whole = [Files(source, source) for source, head in heads.items() if _SECTION.match(head)]
    for source, head in heads.items():
        if _CONFIGURATION.match(decoded(head)):
            name = f"{source.name.rpartition('.')[0]}.dat".lower()
            data = next((each for each in sources if each.name.lower() == name), None)
            if data is None:
                raise InputError(Phrase("qualify.no_dat", source=source))
            whole.append(Files(source, data))
    if len(whole) > 1:
        raise InputError(Phrase("qualify.several_records", path=path))
    return whole[0] if whole else None


class Record(NamedTuple):
    recorded: Recorded
    zone: tzinfo
    channels: Sequence[str]


def read_comtrade(files: Files, options: Options) -> Record:
    """A channel's first sample is how it stood, and not a change."""
    import comtrade

    try:
        text, data = _contents(files)
        _refuse_oversize(files, text, comtrade.Cfg(ignore_warnings=True))
        record = comtrade.Comtrade(
            use_numpy_arrays=True, use_double_precision=True, ignore_warnings=True
        )
        record.read(text, data)
        zone = _stated_zone(text, record.cfg) or options.zone or MADRID
        start_us = _start_us(record.start_timestamp, zone)
        time_us = start_us + np.round(np.asarray(record.time) * SECOND_US).astype(np.int64)
        if not record.cfg.timestamp_critical:  # Some number their samples from 0, or run on.
            time_us -= time_us[0] - start_us
    except (comtrade.ComtradeError, *_DAMAGE) as error:
        raise InputError(
            Phrase("qualify.not_comtrade", configuration=files.configuration, error=error)
        ) from None
    steps_us = np.diff(time_us)
    # The library fills with zeros what the data file lacks, which would look like a release.
    if not len(steps_us) or (steps_us < 0).any() or not steps_us.any():
        raise InputError(Phrase("qualify.few_samples", data=files.data))
    changes, step_us = [], 0
    signals = {name: signal_of(name, options) for name in record.status_channel_ids}
    for name, states in zip(record.status_channel_ids, record.status, strict=True):
        if signal := signals[name]:
            for index in np.flatnonzero(np.diff(states)).tolist():
                changes.append(
                    Change(int(time_us[index + 1]), "", signal, float(states[index + 1]))
                )
                step_us = max(
                    step_us, int(steps_us[index]) if not record.cfg.timestamp_critical else 0
                )
    others = [name for name, signal in signals.items() if not signal]
    recorded = Recorded(
        sorted(changes),
        [*others, *record.analog_channel_ids],
        step_us,
        _clock_error_us(text, record.cfg),
    )
    return Record(recorded, zone, list(signals))


def _contents(files: Files) -> tuple[str, bytes]:
    configuration, data = files.configuration.read(), files.data.read()
    if files.configuration == files.data:
        sections = _SECTION.split(configuration, maxsplit=4)
        by_kind = dict(zip(map(bytes.upper, sections[1::2]), sections[2::2], strict=True))
        if not {b"CFG", b"DAT"} <= by_kind.keys():
            raise ValueError(Phrase("qualify.no_section"))
        configuration, data = by_kind[b"CFG"], by_kind[b"DAT"]
    return decoded(configuration).replace("\r\n", "\n"), data


def _refuse_oversize(files: Files, text: str, configuration: Any) -> None:
    if not _CONFIGURATION.match(text):
        raise ValueError(Phrase("qualify.no_channel_count"))
    configuration.read(text)
    channels = configuration.analog_count + configuration.status_count
    if configuration.sample_rates[-1][1] * (channels + 1) > MAX_VALUES:
        raise InputError(Phrase("qualify.too_many_values", data=files.data, most=MAX_VALUES))


def _code(text: str, configuration: Any, after_kind: int) -> str:
    """One of the 2013 revision's last lines, which the library reads and does not hand over."""
    lines = text.replace("\x1a", "").splitlines()
    kind = max(n for n, line in enumerate(lines) if line.strip() == configuration.ft)
    has_it = configuration.rev_year == "2013" and len(lines) > kind + after_kind
    return lines[kind + after_kind].partition(",")[0].strip().upper() if has_it else ""


def _stated_zone(text: str, configuration: Any) -> tzinfo | None:
    code = _code(text, configuration, 2)
    return zones.parse_zone(code) if code not in ("", "X") else None


def _clock_error_us(text: str, configuration: Any) -> float:
    """`tmq_code`: 0 is locked, 1 to B are within 1 ns to 10 s, and F is a fault."""
    code = _code(text, configuration, 3)
    if re.fullmatch("[1-9AB]", code):
        return 10.0 ** (int(code, 16) - 4)
    return math.inf if code == "F" else 0


def _start_us(start: datetime, zone: tzinfo) -> int:
    start = start.replace(year=start.year + 2000 * (start.year < 100), tzinfo=UTC)
    before_us, after_us = zone_offsets_us(to_us(start), zone)
    if before_us != after_us:
        raise ValueError(Phrase("qualify.in_changeover"))
    return to_us(start) - before_us
