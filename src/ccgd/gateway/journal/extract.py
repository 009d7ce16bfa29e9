"""A signed part of the journal that can be checked with nothing else at hand.

It is JSON lines: a header, the events as stored, and a signature over all the lines before it.
In an extract for some plants, an event that says more than their owner may see is cut down. It
then has no hash, and only the signature vouches for it.
"""

import dataclasses
import sqlite3
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, cast

import orjson

from ccgd.errors import InputError
from ccgd.gateway.events import Body
from ccgd.gateway.journal import archives, checkpoint, keys
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, Row, checked, to_event
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.files import new_file, open_text, read_text
from ccgd.gateway.journal.privacy import Privacy, privacy_during
from ccgd.gateway.journal.reader import newest_seq, open_journal, read_events
from ccgd.gateway.journal.verify import check_tail, last_signature, signed_rows, signing_key
from ccgd.gateway.site.storage import JournalSettings
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.words import Phrase

_EVENT_KEYS = tuple(each.name for each in dataclasses.fields(Event))
VERSION = 2
"""An extract of every plant is still written as version 1, which has no event cut down."""
_FORMAT = "ccgd-extract"
_SIGNED_AS = b"ccgd-extract 1\n"


class Extract(NamedTuple):
    site: str | None
    start_us: int | None
    end_us: int | None
    plants: list[str]
    """If any, the events of other plants were left out."""
    events: int
    fingerprint: str
    sha256: str
    """Of the lines that are signed."""


class Request(NamedTuple):
    out: Path
    plants: Collection[str] = ()
    """If any, it has only their events, and those of the gateway, its clock and its centres."""
    privacy: Privacy | None = None
    """Needed with `plants`."""


def write_extract(
    data: Path,
    out: Path,
    *,
    start_us: int | None = None,
    end_us: int | None = None,
    plants: Collection[str] = (),
    site: str | None = None,
    settings: JournalSettings | None = None,
) -> Extract:
    """Write a period's events to a new file. With `plants`, nothing of any other is in it."""
    privacy = privacy_during(plants, data, None, start_us, end_us) if plants else None
    request = Request(out, privacy.every_name(plants) if privacy else (), privacy)
    return write_extracts(data, [request], start_us, end_us, site, settings)[0]


def write_extracts(
    data: Path,
    requests: Sequence[Request],
    start_us: int | None,
    end_us: int | None,
    site: str | None,
    settings: JournalSettings | None,
) -> list[Extract]:
    """With one reading of the journal. Raises Damaged rather than sign a broken chain.

    `settings` are the site's, which may name the key.
    """
    period = {"start_us": start_us, "end_us": end_us}
    header = {"site": site, "made_us": now_us(), **period}
    ends = _ends(data, start_us, end_us)
    key = signing_key(data, settings or JournalSettings())
    public_key = keys.public_half(key)
    with open_journal(data) as db, ExitStack() as files:
        drafts = [_Draft(files.enter_context(new_file(r.out)), r, header) for r in requests]
        wanting: dict[str | None, list[_Draft]] = {None: drafts}
        for previous, row in _vouched_rows(db, public_key, ends):
            _, time_us, _, plant = row[:4]
            early = start_us is not None and time_us < start_us
            if early or (end_us is not None and time_us >= end_us):
                continue
            if plant not in wanting:
                wanting[plant] = [d for d in drafts if not d.plants or plant in d.plants]
            for draft in wanting[plant]:
                draft.add(previous, row)
        found, fingerprint = [], keys.fingerprint(public_key)
        for draft in drafts:
            signed = draft.digest.digest()
            signature = key.sign(_SIGNED_AS + signed).hex()
            draft.put({"public_key": public_key.hex(), "signature": signature})
            about = site, start_us, end_us, draft.plants
            found.append(Extract(*about, draft.count, fingerprint, signed.hex()))
    return found


def check_period(data: Path, start_us: int, end_us: int) -> None:
    """Raises Damaged unless the period's events are those that the gateway signed."""
    public_key, ends = last_signature(data).public_key, _ends(data, start_us, end_us)
    with open_journal(data) as db:
        deque(_vouched_rows(db, public_key, ends), maxlen=0)


def _ends(data: Path, start_us: int | None, end_us: int | None) -> list[int]:
    """The numbers of the period's first and last events."""
    return [
        event.seq
        for newest_first in (False, True)
        for event in read_events(
            data, start_us=start_us, end_us=end_us, limit=1, newest_first=newest_first
        )
    ]


class _Draft:
    def __init__(self, file: BinaryIO, request: Request, header: dict[str, Any]) -> None:
        assert request.privacy or not request.plants
        self._file, self._privacy, self.plants = file, request.privacy, sorted(request.plants)
        self.digest, self.count, self._chained_seq = sha256(), 0, 0
        version = VERSION if self._privacy else 1
        self.put({"format": _FORMAT, "version": version, **header, "plants": self.plants})

    def put(self, values: dict[str, Any]) -> None:
        line = to_json(values, option=orjson.OPT_APPEND_NEWLINE)
        self.digest.update(line)
        self._file.write(line)

    def add(self, previous: bytes, row: Row) -> None:
        values = dict(zip(_EVENT_KEYS, row, strict=False))
        whole = shown = orjson.loads(row[6]) if self._privacy else {}
        if self._privacy and (shown := self._privacy.fields(row[0], *row[2:4], whole)) is None:
            return
        if shown == whole:
            skipped = {"previous": previous.hex()} if row[0] != self._chained_seq + 1 else {}
            self.put(values | skipped | {"hash": row[7].hex()})
            self._chained_seq = row[0]
        else:
            cut = [name for name in whole if name not in shown or shown[name] != whole[name]]
            self.put(values | {"fields": to_json(shown).decode(), "cut": cut})
        self.count += 1


def _vouched_rows(
    db: sqlite3.Connection, public_key: bytes, ends: list[int]
) -> Iterator[tuple[bytes, Row]]:
    """Rows from the signature before `ends` to our own after them, each with the previous hash.

    It takes the whole journal to show that a period has no events.
    """
    # The neighbours are checked too, in case one was edited out of the period.
    # That is not needed across an archive's end, since its times are signed.
    closed = {manifest.last for manifest in archives.listed(db)}
    before = after = None
    if ends:
        before = checkpoint.preceding(db, ends[0] - (ends[0] - 1 not in closed))
        after = checkpoint.first_by(db, public_key, ends[-1] + (ends[-1] not in closed))
    if before and not before.genuine:
        raise Damaged(Phrase("journal.signature_edited", seq=before.seq))
    head = Head(before.seq, before.hash) if before else ORIGIN
    last = after.seq if after else newest_seq(db)
    for row in signed_rows(db, head, last):
        yield head.hash, row
        head = Head(row[0], row[7])
    check_tail(db, head.seq, last, {})


def is_extract(path: Path) -> bool:
    """Whether a file is meant as an extract, sound or not."""
    opening = read_text(path)
    return f'"{_FORMAT}"' in opening or '"clock_source":' in opening


def verify_extract(path: Path) -> Extract:
    """Raises Damaged with the first fault, or another InputError if it is no extract."""
    return _read(path, None)


def read_extract(path: Path) -> list[Event[Body]]:
    """The events of an extract that verifies. Raises InputError."""
    events: list[Event[Body]] = []
    _read(path, events)
    return events


def _read(path: Path, events: list[Event[Body]] | None) -> Extract:
    if not is_extract(path):
        raise InputError(Phrase("journal.not_an_extract", path=path))
    with open_text(path) as file:
        # Line ends and blank lines are not signed, since mail and editors change them.
        lines = ((number, line.strip()) for number, line in enumerate(file, 1) if line.strip())
        digest = sha256()
        header: dict[str, Any] | None = None
        head, count = ORIGIN, 0
        for number, line in lines:
            try:
                values = orjson.loads(line)
                if header is None:
                    header = _header(path, values)
                elif "signature" in values:
                    fingerprint = _signer(values, digest.digest())
                    if next(lines, None):
                        raise Damaged(Phrase("journal.lines_added"))
                    about = (header[name] for name in ("site", "start_us", "end_us", "plants"))
                    site, start_us, end_us, plants = about
                    signed = digest.hexdigest()
                    return Extract(site, start_us, end_us, plants, count, fingerprint, signed)
                else:
                    row = _next_row(values, head)
                    head, count = Head(row[0], row[7]), count + 1
                    if events is not None:
                        events.append(to_event(row))
            except Damaged as error:
                raise Damaged(
                    Phrase("journal.at_line", path=path, number=number, error=error)
                ) from None
            except (KeyError, TypeError, ValueError):
                raise Damaged(Phrase("journal.line_edited", path=path, number=number)) from None
            digest.update(line.encode() + b"\n")
    raise Damaged(Phrase("journal.extract_cut", path=path))


def _header(path: Path, values: dict[str, Any]) -> dict[str, Any]:
    if values["format"] != _FORMAT:
        raise Damaged(Phrase("journal.header_edited"))
    checkpoint.check_version(path, values, VERSION)
    return values


def _next_row(values: dict[str, Any], head: Head) -> Row:
    digest = b"" if "cut" in values else bytes.fromhex(values["hash"])
    row = cast(Row, (*(values[name] for name in _EVENT_KEYS), digest))
    if "cut" in values:
        if row[0] <= head.seq:
            raise Damaged(Phrase("journal.out_of_place", seq=row[0]))
        return row
    if "previous" in values and row[0] > head.seq:
        head = Head(row[0] - 1, bytes.fromhex(values["previous"]))
    return next(checked([row], head))


def _signer(values: dict[str, Any], digest: bytes) -> str:
    public_key, signature = (bytes.fromhex(values[name]) for name in ("public_key", "signature"))
    if not keys.is_signed(public_key, signature, _SIGNED_AS + digest):
        raise Damaged(Phrase("journal.signature_mismatch"))
    return keys.fingerprint(public_key)
