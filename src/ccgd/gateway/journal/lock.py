"""Keeps a second gateway out of a data folder."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.journal.layout import PID


def lock_folder(data: Path) -> int:
    """Make and lock the folder. The lock ends with the returned descriptor, or the process.

    It is on the folder itself, which needs no free space and is not deleted as a stale lock file.
    """
    try:
        data.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(data, os.O_RDONLY | os.O_DIRECTORY)
    except OSError as error:
        raise InputError(f"{data}: cannot be the data folder ({error.strerror})") from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(
            f"{data}: another gateway (pid {_holder(data)}) is already running on this data folder"
        ) from None
    except OSError as error:
        os.close(descriptor)
        raise InputError(f"{data}: cannot be locked ({error.strerror}); use a local disk") from None
    with suppress(OSError):
        (data / PID).write_text(f"{os.getpid()}\n")
    return descriptor


def _holder(data: Path) -> str:
    try:
        return str(int((data / PID).read_text()))
    except (OSError, ValueError):
        return "unknown"
