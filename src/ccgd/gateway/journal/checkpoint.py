"""A signed head of the chain, as a row of `signatures` and as a file."""

import sqlite3
import struct
from pathlib import Path
from typing import Any, NamedTuple

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ccgd.adapters.vocabulary import now_us
from ccgd.errors import InputError
from ccgd.gateway.journal.chain import Damaged, Head
from ccgd.gateway.journal.files import read_text
from ccgd.gateway.journal.keys import is_signed, public_half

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

    def as_file(self) -> bytes:
        values = self._asdict() | {name: getattr(self, name).hex() for name in _BINARY}
        options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
        return orjson.dumps({"format": _FORMAT, "version": VERSION, **values}, option=options)


def _message(head: Head, time_us: int) -> bytes:
    return b"ccgd-checkpoint 1\n" + struct.pack(">qq", head.seq, time_us) + head.hash


def sign(head: Head, key: Ed25519PrivateKey) -> Checkpoint:
    time_us = now_us()
    return Checkpoint(*head, time_us, public_half(key), key.sign(_message(head, time_us)))


def latest(db: sqlite3.Connection) -> Checkpoint | None:
    row = db.execute("SELECT * FROM signatures ORDER BY seq DESC LIMIT 1").fetchone()
    return Checkpoint(*row) if row else None


def parse_header(path: Path, text: str, format_name: str, version: int) -> dict[str, Any]:
    """The JSON object that opens one of our files, if it is of this format and not newer."""
    try:
        header = orjson.loads(text)
    except orjson.JSONDecodeError:
        header = None
    if not isinstance(header, dict) or header.get("format") != format_name:
        raise InputError(f"{path}: not a {format_name.replace('-', ' ')}, or not a whole one")
    if header.get("version") != version:
        raise InputError(
            f"{path}: has version {header.get('version')!r}, and this ccgd-gateway reads"
            f" version {version}; upgrade"
        )
    return header


def read_checkpoint(path: Path) -> Checkpoint:
    values = parse_header(path, read_text(path), _FORMAT, VERSION)
    try:
        values |= {name: bytes.fromhex(values[name]) for name in _BINARY}
        checkpoint = Checkpoint(*(values[name] for name in Checkpoint._fields))
    except (KeyError, TypeError, ValueError):
        checkpoint = None
    if checkpoint is None or not checkpoint.genuine:
        raise Damaged(f"{path}: the checkpoint was edited: it does not match its signature")
    return checkpoint
