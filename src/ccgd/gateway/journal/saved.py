"""What a child process keeps in the data folder between runs."""

from pathlib import Path
from typing import Generic, TypeVar

import orjson
import structlog
from pydantic import BaseModel

from ccgd.adapters.tls import explain
from ccgd.errors import InputError
from ccgd.gateway.journal.files import replace_file
from ccgd.to_json import to_json
from ccgd.words import Phrase

VERSION = 1

T = TypeVar("T", bound=BaseModel)
_log = structlog.get_logger()


class Saved(Generic[T]):
    """A value and its file. Losing the file repeats messages, and never loses one."""

    def __init__(self, path: Path, kind: type[T]) -> None:
        """Raises InputError if a later version wrote the file."""
        self._path = path
        self._failing = False
        self.value: T = self._load(kind)
        self._saved: T = self.value

    def _load(self, kind: type[T]) -> T:
        try:
            stored = orjson.loads(self._path.read_bytes())
            if stored["version"] > VERSION:
                raise InputError(Phrase("gateway.newer_memory", path=self._path))
            return kind.model_validate(stored)
        except FileNotFoundError:
            return kind()
        except (OSError, ValueError, LookupError, TypeError):
            _log.warning("starting afresh", unreadable=str(self._path))
            return kind()

    def save(self) -> None:
        """A full disk does not stop the sending: the next call tries again."""
        if self.value == self._saved:
            return
        stored = {"version": VERSION, **self.value.model_dump(mode="json")}
        try:
            replace_file(self._path, to_json(stored))
        except OSError as error:
            if not self._failing:
                _log.warning("cannot save", file=str(self._path), reason=explain(error))
            self._failing = True
        else:
            self._saved, self._failing = self.value, False
