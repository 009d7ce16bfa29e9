"""A file's bytes, whether it stands alone, is compressed, or is one of several in a ZIP."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath
from typing import IO, Any

from ccgd.errors import InputError
from ccgd.words import Phrase

MAX_TEXT_BYTES = 1_000_000_000
"""Ten months of 4 s samples take about half of this."""
MAX_MEMBERS = 10_000

ZIP_MAGIC = b"PK\x03\x04"
_NO_TABLES = (".pdf", ".png", ".jpg", ".jpeg", ".gif", ".doc", ".docx", "thumbs.db")
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
_COMPRESSED: dict[bytes, Callable[[Path], Any]] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError)


@dataclass(frozen=True)
class Source:
    name: str
    """For messages: the path, and the member's name after it."""
    size: int
    """In bytes, once unpacked."""
    opener: Callable[[], IO[bytes]]

    def __str__(self) -> str:
        return self.name

    @property
    def short_name(self) -> str:
        return PurePath(self.name).name

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with _explained(self.name), self.opener() as file:
            yield file

    def read(self, size: int = -1) -> bytes:
        with self.open() as file:
            return file.read(size)


File = Path | Source


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            Phrase("common.cannot_read", path=name, cause=error.strerror or error)
        ) from error
    except _DAMAGE as error:
        raise InputError(Phrase("tables.cannot_unpack", name=name)) from error


def sources_in(file: File) -> list[Source]:
    """The file itself, or each file in an archive. Content decides, and not the name."""
    if isinstance(file, Source):
        return [file]
    name = str(file).encode(errors="surrogateescape").decode(errors="replace")
    with _explained(name):
        if file.exists() and not file.is_file():
            raise InputError(Phrase("tables.not_regular", name=name))
        whole = Source(name, file.stat().st_size, lambda: file.open("rb"))
        _refuse_oversize(name, whole.size)
        magic = whole.read(len(ZIP_MAGIC))
        if opener := _COMPRESSED.get(magic[:3]):
            return [_measured(name, partial(opener, file))]
        return (magic == ZIP_MAGIC and _members(name, file)) or [whole]


def _refuse_oversize(name: str, size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(Phrase("tables.too_big", name=name, mb=MAX_TEXT_BYTES / 1000000.0))


def _measured(name: str, opener: Callable[[], IO[bytes]]) -> Source:
    size = 0
    with opener() as stream:
        while block := stream.read(io.DEFAULT_BUFFER_SIZE << 8):
            _refuse_oversize(name, size := size + len(block))
    return Source(name, size, opener)


def _members(name: str, path: Path) -> list[Source]:
    """None for a workbook, which is a ZIP too."""
    try:
        with zipfile.ZipFile(path) as archive:
            listed = archive.infolist()
    except (zipfile.BadZipFile, ValueError):
        return []
    if _WORKBOOK_PARTS & {member.filename for member in listed}:
        return []
    members = [
        member
        for member in sorted(listed, key=lambda member: member.filename)
        if member.file_size and not PurePath(member.filename).name.startswith((".", "~$"))
    ]
    members = [
        each for each in members if not each.filename.lower().endswith(_NO_TABLES)
    ] or members
    if not 0 < len(members) <= MAX_MEMBERS:
        raise InputError(Phrase("tables.members", name=name, most=MAX_MEMBERS))
    _refuse_oversize(name, sum(member.file_size for member in members))
    return [
        Source(f"{name}/{_shown(each.filename)}", each.file_size, partial(_member, path, each))
        for each in members
    ]


def _shown(name: str) -> str:
    return "".join(filter(str.isprintable, name))


def _member(path: Path, member: zipfile.ZipInfo) -> IO[bytes]:
    with zipfile.ZipFile(path) as archive:  # An open member keeps the file open.
        return archive.open(member)
