"""A signed head of the chain, as a row of `signatures` and as a file."""

import sqlite3
import struct
from pathlib import Path
from typing import Any, NamedTuple

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ccgd.errors import InputError
from ccgd.gateway.journal.chain import Head
from ccgd.gateway.journal.files import read_text
from ccgd.gateway.journal.keys import is_signed, public_half
from ccgd.gateway.journal.layout import HEAD
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.words import Phrase

VERSION = 1
_FORMAT = "ccgd-checkpoint"
_BINARY = ("hash", "public_key", "signature")


class Checkpoint(NamedTuple):
    seq: int
    hash: bytes
    time_us: int
    public_key: bytes
    signature: bytes

    @property
    def genuine(self) -> bool:
        try:
            message = _message(Head(self.seq, self.hash), self.time_us)
        except (struct.error, TypeError):
            return False
        return is_signed(self.public_key, self.signature, message)

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {name: getattr(self, name).hex() for name in _BINARY}

    def as_file(self) -> bytes:
        options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
        return to_json({"format": _FORMAT, "version": VERSION, **self.as_json()}, option=options)


def from_json(values: dict[str, Any]) -> Checkpoint:
    """Raises KeyError, TypeError or ValueError."""
    values = values | {name: bytes.fromhex(values[name]) for name in _BINARY}
    return Checkpoint(*(values[name] for name in Checkpoint._fields))


def _message(head: Head, time_us: int) -> bytes:
    return b"ccgd-checkpoint 1\n" + struct.pack(">qq", head.seq, time_us) + head.hash


def sign(head: Head, key: Ed25519PrivateKey) -> Checkpoint:
    time_us = now_us()
    return Checkpoint(*head, time_us, public_half(key), key.sign(_message(head, time_us)))


def latest(db: sqlite3.Connection) -> Checkpoint | None:
    return _first(db, "ORDER BY seq DESC")


def following(db: sqlite3.Connection, seq: int) -> Checkpoint | None:
    return _first(db, "WHERE seq > ? ORDER BY seq", seq)


def preceding(db: sqlite3.Connection, seq: int) -> Checkpoint | None:
    return _first(db, "WHERE seq < ? ORDER BY seq DESC", seq)


def first_by(db: sqlite3.Connection, public_key: bytes, seq: int) -> Checkpoint | None:
    """The first signature with this key that vouches for an event."""
    return _first(db, "WHERE seq >= ? AND public_key = ? ORDER BY seq", seq, public_key)


def between(db: sqlite3.Connection, first: int, last: int) -> list[Checkpoint]:
    query = f"SELECT {', '.join(Checkpoint._fields)} FROM signatures WHERE seq BETWEEN ? AND ?"
    return [Checkpoint(*row) for row in db.execute(query, (first, last))]


def _first(db: sqlite3.Connection, clauses: str, *values: object) -> Checkpoint | None:
    query = f"SELECT {', '.join(Checkpoint._fields)} FROM signatures {clauses} LIMIT 1"
    row = db.execute(query, values).fetchone()
    return Checkpoint(*row) if row else None


def read_head(data: Path) -> Checkpoint | None:
    """The copy of the last signature. Losing it is no reason to doubt a sound journal."""
    try:
        return read_checkpoint(data / HEAD)
    except InputError:
        return None


def check_version(path: Path, header: dict[str, Any], version: int) -> None:
    found = header.get("version")
    if isinstance(found, int) and found > version:
        raise InputError(Phrase("journal.newer_version", path=path, found=found))


def read_checkpoint(path: Path) -> Checkpoint:
    """Raises InputError, never Damaged: a bad checkpoint says nothing about the journal."""
    try:
        values = orjson.loads(read_text(path))
    except orjson.JSONDecodeError:
        values = None
    if not isinstance(values, dict) or values.get("format") != _FORMAT:
        raise InputError(Phrase("journal.not_a_checkpoint", path=path))
    check_version(path, values, VERSION)
    try:
        checkpoint = from_json(values)
    except (KeyError, TypeError, ValueError):
        checkpoint = None
    if checkpoint is None or not checkpoint.genuine:
        raise InputError(Phrase("journal.checkpoint_edited", path=path))
    return checkpoint
