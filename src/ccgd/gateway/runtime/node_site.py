"""Which parts of a site are one node's own, and which the two nodes should have in common."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson
from pydantic import BaseModel, ValidationError

from ccgd.gateway.journal.files import replace_file
from ccgd.gateway.site.model import Site

_FILE, _VERSION = "pair.json", 1
OWN_KEYS = ("cluster", "centres", "console", "clock", "journal", "history")
"""A node keeps these even when it has to fall back on the site that the other one ran."""
_NOT_COMPARED = {"data", "logo", "cluster", "console", "clock", "journal"}
_OF_ONE_MACHINE = {"client_id", "tls"}
_OF_A_LISTENER = {"host", "port", "allow"}


def digests(site: Site) -> dict[str, str]:
    """Of each key that should be alike. Paths, certificates and listeners' addresses may differ."""
    found = {}
    for key in type(site).model_fields.keys() - _NOT_COMPARED:
        skipped = _OF_ONE_MACHINE | (_OF_A_LISTENER if key == "centres" else set())
        if plain := _plain(getattr(site, key), skipped):
            encoded = orjson.dumps(plain, default=str, option=orjson.OPT_SORT_KEYS)
            found[key] = hashlib.sha256(encoded).hexdigest()[:12]
    return dict(sorted(found.items()))


def _plain(value: Any, skipped: set[str]) -> Any:
    """Without what is at its default, which a later release may have more of."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        kept = (key for key in fields if key not in skipped)
        value = {key: it for key in kept if (it := getattr(value, key)) != fields[key].default}
    if isinstance(value, dict):
        return {str(key): _plain(each, skipped) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each, skipped) for each in value]
    return None if isinstance(value, Path) else value


def note_own(site: Site) -> None:
    """For a start at which the site file cannot be read."""
    path = site.data / _FILE
    with suppress(OSError):
        if site.cluster is None:
            path.unlink(missing_ok=True)
        else:
            keys = site.model_dump(mode="json", by_alias=True, include={"name", *OWN_KEYS})
            replace_file(path, orjson.dumps({"version": _VERSION, "site": keys}))


def as_own(last: Site) -> Site | None:
    """The site that ran last may be the other node's, and this one must not pass for it."""
    with suppress(OSError, ValueError, LookupError, ValidationError):
        own = Site.model_validate(orjson.loads((last.data / _FILE).read_bytes())["site"])
        return last.model_copy(update={key: getattr(own, key) for key in OWN_KEYS})
    return None if last.cluster else last
