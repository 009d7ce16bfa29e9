"""Keeps a second gateway out of a data folder."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.journal.layout import PID
from ccgd.words import Phrase


class Locked(InputError):
    """A gateway is running on the folder."""


def lock_folder(data: Path) -> int:
    """Make and lock the folder. The lock ends with the returned descriptor, or the process.

    It is on the folder itself, which needs no free space and is not deleted as a stale lock file.
    """
    try:
        data.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(data, os.O_RDONLY | os.O_DIRECTORY)
    except OSError as error:
        raise InputError(
            Phrase("journal.no_data_folder", data=data, cause=error.strerror)
        ) from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise Locked(Phrase("journal.already_running", data=data, holder=_holder(data))) from None
    except OSError as error:
        os.close(descriptor)
        raise InputError(Phrase("journal.cannot_lock", data=data, cause=error.strerror)) from None
    with suppress(OSError):
        (data / PID).write_text(f"{os.getpid()}\n")
    return descriptor


def _holder(data: Path) -> str:
    try:
        return str(int((data / PID).read_text()))
    except (OSError, ValueError):
        return "unknown"
