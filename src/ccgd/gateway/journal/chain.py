"""How a stored event is tied to the one before it. docs/journal.md gives the same recipe."""

import struct
from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import NamedTuple

import orjson

from ccgd.errors import InputError
from ccgd.gateway.events import Body
from ccgd.gateway.journal.events import Event
from ccgd.words import Phrase

Row = tuple[int, int, str, str | None, str, float | None, str, bytes]
"""The values of COLUMNS."""
COLUMNS = "seq, time_us, kind, plant, clock_source, clock_error_ms, fields, hash"
_NUMBERS = struct.Struct(">qq?diiii")


class Damaged(InputError):
    """The record is not as the gateway left it."""


class Head(NamedTuple):
    """An event's number and hash, which stand for the whole chain up to it."""

    seq: int
    hash: bytes


ORIGIN = Head(0, bytes(32))


def link(
    previous: bytes,
    seq: int,
    time_us: int,
    kind: str,
    plant: str | None,
    clock_source: str,
    clock_error_ms: float | None,
    fields: str,
) -> bytes:
    """An event's hash. The lengths keep text from being moved between columns."""
    numbers = _NUMBERS.pack(
        seq,
        time_us,
        clock_error_ms is not None,
        clock_error_ms or 0.0,
        len(kind),
        -1 if plant is None else len(plant),
        len(clock_source),
        len(fields),
    )
    text = kind + (plant or "") + clock_source + fields
    return sha256(previous + numbers + text.encode()).digest()


def checked(rows: Iterable[Row], after: Head) -> Iterator[Row]:
    """Pass rows on while they continue the chain. Raises Damaged at the first that does not."""
    seq, previous = after
    for row in rows:
        seq += 1
        if row[0] > seq:
            raise Damaged(missing(seq, row[0] - 1))
        if row[0] < seq:
            raise Damaged(Phrase("journal.out_of_place", seq=row[0]))
        try:
            intact = link(previous, *row[:7]) == row[7] and isinstance(row[5], float | None)
        except (TypeError, ValueError, struct.error):
            intact = False
        if not intact:
            raise Damaged(Phrase("journal.edited", seq=seq))
        previous = row[7]
        yield row


def missing(first: int, last: int) -> Phrase:
    if first == last:
        return Phrase("journal.missing", first=first)
    return Phrase("journal.missing_several", first=first, last=last)


def seal(digest: bytes, state: bytes) -> bytes:
    """Ties a snapshot to the hash of its event."""
    return sha256(digest + state).digest()


def is_sealed(digest: object, state: object, stored_seal: object) -> bool:
    """An edited column may hold a value of any type."""
    if not (isinstance(digest, bytes) and isinstance(state, bytes)):
        return False
    return seal(digest, state) == stored_seal


def to_event(row: Row) -> Event[Body]:
    try:
        fields = orjson.loads(row[6])
    except orjson.JSONDecodeError:
        fields = None
    if not (isinstance(fields, dict) and isinstance(row[1], int)):
        raise Damaged(Phrase("journal.unreadable_event", seq=row[0]))
    return Event(*row[:6], fields)
