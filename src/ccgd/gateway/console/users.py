"""The file of users: names, roles and Argon2 hashes."""

import fcntl
import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import orjson
from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from ccgd.errors import InputError, failed
from ccgd.gateway.journal.files import open_text, replace_file
from ccgd.to_json import to_json
from ccgd.words import Phrase

FORMAT_VERSION = 1
LONGEST_NAME = 100
SHORTEST_PASSWORD = 12
LONGEST_PASSWORD = 1000

# One of OWASP's equivalent settings. The library's own would double the console's memory.
_HASHER = PasswordHasher(time_cost=3, memory_cost=19 * 1024, parallelism=1)


class Role(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"
    DISPLAY = "display"
    """A wall screen. It sees only the present, and stays logged in."""


class User(NamedTuple):
    name: str
    role: Role
    hash: str


Users = dict[str, User]
"""By `key_of` the name."""


def key_of(name: str) -> str:
    return unicodedata.normalize("NFKC", name.strip()).casefold()


def is_name(name: str) -> bool:
    """The replacement character is what an ñ becomes in a file saved in another encoding."""
    return 0 < len(name.strip()) <= LONGEST_NAME and name.isprintable() and "\ufffd" not in name


def hash_password(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            Phrase("api.password_length", least=SHORTEST_PASSWORD, most=LONGEST_PASSWORD)
        )
    return _HASHER.hash(_as_typed_anywhere(password))


def password_holds(user: User | None, password: str) -> bool:
    """Takes as long for a name that does not exist, so that its time gives no name away."""
    if user is None:
        _HASHER.hash(password)
        return False
    try:
        return _HASHER.verify(user.hash, _as_typed_anywhere(password))
    except (VerificationError, InvalidHashError, UnicodeError):
        return False


def _as_typed_anywhere(password: str) -> str:
    """Keyboards send ñ as one character or as two."""
    return unicodedata.normalize("NFKC", password)


def read_users(path: Path) -> Users:
    """No file means no users. Raises InputError for one that cannot be read."""
    try:
        path.lstat()
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise failed(path, error) from None
    with open_text(path) as file:
        text = file.read()
    try:
        stored = orjson.loads(text)
        if stored["version"] > FORMAT_VERSION:
            newer = Phrase("api.newer_users", version=stored["version"], ours=FORMAT_VERSION)
            raise InputError(Phrase("api.upgrade", path=path, newer=newer))
        users = [User(each["name"], Role(each["role"]), each["hash"]) for each in stored["users"]]
        if not all(is_name(user.name) and user.hash.startswith("$argon2") for user in users):
            raise ValueError
        return {key_of(user.name): user for user in users}
    except (ValueError, KeyError, TypeError, AttributeError):
        advice = Phrase("api.restore_users")
        raise InputError(Phrase("api.users_damaged", path=path, advice=advice)) from None


@contextmanager
def editing(path: Path, data: Path) -> Iterator[Users]:
    """Yield the users, and store them as the block leaves them. One editor at a time."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # The file itself gets replaced, and a running gateway holds the lock of its folder.
        lock_path = path.with_name(f".{path.name}.lock")
        with open(os.open(lock_path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o644)) as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            users = read_users(path)
            yield users
            stored = {"version": FORMAT_VERSION, "users": [u._asdict() for u in users.values()]}
            replace_file(path, to_json(stored, option=orjson.OPT_INDENT_2) + b"\n", 0o600)
            if os.geteuid() == 0 and data.exists():
                # Or a file made with sudo would lock the gateway's own user out.
                os.chown(path, data.stat().st_uid, data.stat().st_gid, follow_symlinks=False)
    except OSError as error:
        raise InputError(Phrase("common.cannot_write", path=path, cause=error.strerror)) from None
