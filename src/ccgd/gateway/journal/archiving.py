"""Closes the oldest part of the journal into a file. `trimming` then frees its space."""

import fcntl
import math
import os
import sqlite3
import time
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from itertools import groupby, takewhile
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ccgd.errors import InputError, failed
from ccgd.gateway.journal import archives, checkpoint, database, keys, origin, trimming
from ccgd.gateway.journal.archives import ArchiveFile, Manifest, Summary
from ccgd.gateway.journal.chain import ORIGIN, Head, is_sealed
from ccgd.gateway.journal.files import new_file, replace_file
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.keeping import Keeping
from ccgd.gateway.journal.layout import ARCHIVE, ARCHIVED, JOURNAL, RESTORED
from ccgd.gateway.journal.lock import Locked, lock_folder
from ccgd.gateway.journal.reader import open_journal, read_events, read_rows
from ccgd.gateway.journal.verify import (
    archive_rows,
    check_tail,
    sha256_of,
    signed_rows,
    signing_key,
)
from ccgd.gateway.site.storage import JournalSettings
from ccgd.words import Phrase

_PATIENCE_S = 20.0
_POLL_S = 0.05


class Cut(NamedTuple):
    after: Head
    """Where the archives so far end."""
    last: int
    waiting: int
    """How many more belong to the period, and stay since a restart still needs them."""


def find_cut(data: Path, end_us: int) -> Cut:
    """Where the clock has stepped, the place that leaves fewest events on the wrong side."""
    with open_journal(data) as db:
        after = next((each.head for each in reversed(archives.listed(db))), ORIGIN)
        latest = next(
            read_events(data, after_seq=after.seq, end_us=end_us, newest_first=True), None
        )
        last, best, score = after.seq, 0, 0
        for row in read_rows(db, after.seq + 1, latest.seq if latest else 0):
            score += 1 if isinstance(row[1], int) and row[1] < end_us else -1
            if score > best:
                last, best = row[0], score
        query = "SELECT seq, hash, seal, state FROM snapshots JOIN events USING (seq)"
        intact = [seq for seq, digest, seal, it in db.execute(query) if is_sealed(digest, it, seal)]
        allowed = max(after.seq, min(last, max(intact, default=0) - 1))
    return Cut(after, allowed, last - allowed)


@contextmanager
def alone(data: Path) -> Iterator[None]:
    """Keeps a second `ccgd archive` out, and words the faults of the disk."""
    try:
        (data / ARCHIVE).mkdir(exist_ok=True)
        lock = os.open(data / ARCHIVE, os.O_RDONLY)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield
        finally:
            os.close(lock)
    except BlockingIOError:
        raise InputError(Phrase("archive.under_way", data=data)) from None
    except OSError as error:
        raise failed(error.filename or data, error) from None
    except sqlite3.Error as error:
        raise InputError(Phrase("archive.not_freed", path=data / JOURNAL, error=error)) from None


def write_archive(
    data: Path, cut: Cut, site: str | None, settings: JournalSettings, folder: Path | None = None
) -> ArchiveFile:
    """Raises Damaged rather than sign a broken chain. Another `folder` is reached by a link."""
    key, place = signing_key(data, settings), (folder or data / ARCHIVE).absolute()
    place.mkdir(parents=True, exist_ok=True)
    draft = place / f"journal-{os.uname().nodename}-{data.stat().st_ino}.zip.new"
    draft.unlink(missing_ok=True)
    with new_file(draft) as raw:
        with ZipFile(raw, "w") as file, open_journal(data) as db:
            text = _fill(file, db, cut, site, key)
        raw.flush()
        written = ArchiveFile(draft)
        deque(archive_rows(written), maxlen=0)
    manifest = written.manifest
    path, linked = draft.replace(place / manifest.name), data / ARCHIVE / manifest.name
    if not place.samefile(linked.parent):
        linked.unlink(missing_ok=True)
        linked.symlink_to(path)
    for each in (place, place.parent, linked.parent, data):
        database.sync(each)
    signed = checkpoint.sign(manifest.head, key).as_json()
    note = {"manifest": text.decode(), "sha256": sha256_of(path), "checkpoint": signed}
    replace_file(data / ARCHIVED, orjson.dumps(note | {"kept": written.kept}))
    return ArchiveFile(path)


def _fill(
    file: ZipFile, db: sqlite3.Connection, cut: Cut, site: str | None, key: Ed25519PrivateKey
) -> bytes:
    """Returns the manifest. No member has a date, so the same manifest means the same bytes."""

    def put(name: str, value: object) -> str:
        file.writestr(ZipInfo(name), content := orjson.dumps(value), ZIP_DEFLATED)
        return sha256(content).hexdigest()

    first, public_key = cut.after.seq + 1, keys.public_half(key)
    if (vouching := checkpoint.first_by(db, public_key, cut.last)) is None:
        raise InputError(Phrase("journal.last_signature_edited"))
    vouched = signed_rows(db, cut.after, vouching.seq)
    keeping, digest, blocks = Keeping(first, cut.last), cut.after.hash, list[Summary]()
    wanted = takewhile(lambda row: row[0] <= cut.last, vouched)
    last_seq = 0
    for block, group in groupby(wanted, lambda row: row[0] // BLOCK):
        rows = list(group)
        deque(map(keeping.add, rows), maxlen=0)
        signatures = [it.as_json() for it in checkpoint.between(db, rows[0][0], rows[-1][0])]
        stored = {"previous": digest.hex(), "events": [row[:7] for row in rows]}
        blocks.append(Summary.of(put(f"{block}.json", stored | {"signatures": signatures}), rows))
        last_seq, digest = rows[-1][0], rows[-1][7]
    deque(vouched, maxlen=0)
    check_tail(db, last_seq, cut.last, {})
    index = put(archives.INDEX, {"blocks": list(map(tuple, blocks)), "kept": keeping.kept})
    manifest = Manifest(
        *(site, first, cut.last, cut.after.hash.hex(), digest.hex()),
        min_us=min(each.min_us for each in blocks),
        max_us=max(each.max_us for each in blocks),
        moved=keeping.moved,
        index_sha256=index,
        public_key=public_key.hex(),
    )
    values = {"format": archives.FORMAT, "version": archives.VERSION, **manifest._asdict()}
    values["signature"] = key.sign(manifest.message).hex()
    text = orjson.dumps(values, option=orjson.OPT_INDENT_2)
    file.writestr(ZipInfo(archives.MANIFEST), text)
    return text


def free_space(data: Path) -> bool:
    """Do it, or wait for a running gateway to. False if that one has stopped getting on with it."""
    with suppress(Locked):  # It is tried only once, so that it keeps no restart out.
        _trim_stopped(data)
        return True
    progress, since_s = None, time.monotonic()
    while time.monotonic() - since_s < _PATIENCE_S:
        is_noted = (data / ARCHIVED).exists()
        with open_journal(data) as db:
            now = trimming.trimmed_to(db), archives.archived_to(db)
            if not is_noted and now[0] == now[1]:
                return True
        if now != progress:
            progress, since_s = now, time.monotonic()
        time.sleep(_POLL_S)
    return False


def _trim_stopped(data: Path) -> None:
    lock = lock_folder(data)
    try:
        if origin.look(data).is_backup:  # Opening it to write would wipe out the sign of that.
            (data / RESTORED).touch()
        with closing(database.open_to_write(data / JOURNAL, "PRAGMA synchronous = FULL")) as db:
            trimmer = trimming.Trimmer(data)
            while trimmer.step(db):
                pass
            trimming.make_shrinkable(db, math.inf)
    finally:
        os.close(lock)
