"""What a data folder shows of where it came from and how it was left, besides its events."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ccgd.gateway.events import Gap
from ccgd.gateway.journal.layout import ANCHOR, BEHIND, HISTORY, JOURNAL, RESTORED

_WAL_FLAG = slice(18, 19)
"""Of an SQLite header: 2 in a live journal, and 1 in what `ccgd backup` writes."""


class Origin(NamedTuple):
    folder: str | None
    """No copy of the folder has the same: it is made of what only the file system can set."""
    is_empty: bool
    was_used: bool
    is_backup: bool
    was_behind: bool

    def gap(self, last_folder: str | None, has_run: bool) -> Gap | None:
        """`last_folder` is the journal's, and `has_run` what is known from outside the folder."""
        if self.is_empty:
            return Gap.EMPTY if has_run or self.was_used else None
        if self.is_backup or (last_folder and self.folder and last_folder != self.folder):
            return Gap.RESTORED
        return Gap.UNWRITTEN if self.was_behind else None


def look(data: Path) -> Origin:
    """Before the journal is opened. `folder` and `is_empty` are known only afterwards."""
    is_backup = (data / RESTORED).exists()
    with suppress(OSError), (data / JOURNAL).open("rb") as file:
        is_backup |= file.read(_WAL_FLAG.stop)[_WAL_FLAG] == b"\1"
    was_used = any(data.glob("journal-damaged-*")) or any((data / HISTORY).glob("*.db"))
    return Origin(None, False, was_used, is_backup, (data / BEHIND).exists())


def folder_stamp(data: Path) -> str | None:
    anchor = data / ANCHOR
    try:
        if not anchor.exists():
            anchor.touch()
        return f"{anchor.stat().st_ctime_ns:x}-{(data / JOURNAL).stat().st_ino:x}"
    except OSError:
        return None


def mark(data: Path, name: str) -> None:
    """An empty file, which even a full disk has room for."""
    with suppress(OSError):
        (data / name).touch()


def has_run_before(site: Path) -> bool:
    """By a note beside the site file. Where none can be left, any start may be a later one."""
    note = site.with_name(f".{site.name}.ran")
    try:
        descriptor = os.open(note, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o644)
    except OSError:
        return True
    with suppress(OSError), open(descriptor, "w") as file:
        file.write("This site has run, so an empty data folder means that its record was lost.\n")
    return False
