"""Small files beside the journal, and those that people carry away."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from ccgd.errors import InputError, failed
from ccgd.words import Phrase

_LONGEST_SMALL_FILE = 2**16


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """Open a file that may have passed through Notepad, PowerShell or a mail program."""
    try:
        with path.open("rb") as raw:
            wide = raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with path.open(encoding="utf-16" if wide else "utf-8-sig", errors="replace") as file:
            yield file
    except OSError as error:
        raise failed(path, error) from None


def read_text(path: Path) -> str:
    with open_text(path) as file:
        return file.read(_LONGEST_SMALL_FILE)


def replace_file(path: Path, content: bytes, mode: int = 0o644) -> None:
    """A crash leaves the old content or the new."""
    draft = path.with_name(f"{path.name}.new")
    draft.unlink(missing_ok=True)
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


@contextmanager
def new_file(path: Path) -> Iterator[BinaryIO]:
    """Write a file that does not exist yet, and leave nothing behind on failure."""
    try:
        with path.open("xb") as file:
            try:
                yield file
                file.flush()
                os.fsync(file.fileno())
            except BaseException:
                path.unlink()
                raise
    except FileExistsError:
        raise InputError(Phrase("journal.exists", path=path)) from None
    except OSError as error:
        raise failed(path, error) from None
