"""Puts a backup in the place of a data folder's contents, and keeps what was there."""

import os
import shutil
from datetime import UTC, datetime
from pathlib import Path

from ccgd.errors import InputError, failed
from ccgd.gateway.journal.backup import back_up
from ccgd.gateway.journal.database import sync
from ccgd.gateway.journal.layout import PID, RESTORED
from ccgd.gateway.journal.lock import lock_folder
from ccgd.words import Phrase

_INCOMING = "restoring"
_KEPT = "replaced-"


def restore(backup: Path, data: Path) -> Path | None:
    """Returns where the former contents are now, if there were any. Raises InputError.

    All happens inside the folder, which may be a mount point.
    """
    if data.resolve().is_relative_to(backup.resolve()):
        raise InputError(Phrase("journal.backup_is_data", backup=backup))
    lock, incoming = lock_folder(data), data / _INCOMING
    try:
        shutil.rmtree(incoming, ignore_errors=True)
        back_up(backup, incoming)
        # From here on, a start after a crash knows that the folder is not as it was left.
        (data / RESTORED).touch()
        kept = _move_aside(data)
        for path in incoming.iterdir():
            path.rename(data / path.name)
        incoming.rmdir()
        _give_to_owner(data)
        sync(data)
        return kept
    except OSError as error:
        raise failed(error.filename or data, error) from None
    finally:
        os.close(lock)


def _move_aside(data: Path) -> Path | None:
    staying = (_INCOMING, _KEPT, RESTORED, PID, "lost+found")
    former = [path for path in data.iterdir() if not path.name.startswith(staying)]
    if not former:
        return None
    kept = data / f"{_KEPT}{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}"
    kept.mkdir()
    for path in former:
        path.rename(kept / path.name)
    return kept


def _give_to_owner(data: Path) -> None:
    """Root may be restoring for a gateway that runs as a user of its own."""
    owner = data.stat()
    if os.geteuid() == 0:
        for path in data.rglob("*"):
            if "lost+found" not in path.parts:
                os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
