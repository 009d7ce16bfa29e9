"""Small files of a node's data folder: its own term, and what has been sent to people and brokers.

The latter go through etcd to whichever node is active, so that it sends nothing again.
"""

import asyncio
import zlib
from contextlib import suppress
from pathlib import Path

import orjson

from ccgd.gateway.cluster.ports import Etcd, Get, Put, Record, under
from ccgd.gateway.cluster.shared import MEMORY
from ccgd.gateway.journal.files import replace_file
from ccgd.gateway.journal.layout import MQTT_POSITION, MQTT_RETAINED, NOTIFY_POSITION

_TERM = "pair.term"
_SENT = (MQTT_POSITION, MQTT_RETAINED, NOTIFY_POSITION)


def open_term(data: Path) -> str | None:
    """The term in which this node was serving when it last ran."""
    with suppress(OSError, ValueError):
        return (data / _TERM).read_text() or None
    return None


def note_term(data: Path, token: str | None) -> None:
    with suppress(OSError):
        if token:
            replace_file(data / _TERM, token.encode())
        else:
            (data / _TERM).unlink(missing_ok=True)


def published(data: Path) -> int:
    """The last event that the MQTT broker has taken."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return int(orjson.loads((data / MQTT_POSITION).read_bytes())["seq"])
    return 0


class Sent:
    """Its methods raise NoAnswer."""

    def __init__(self, data: Path, etcd: Etcd) -> None:
        self._data, self._etcd = data, etcd
        self._shared: dict[str, int] = {}

    async def share(self) -> None:
        changed = await asyncio.to_thread(self._changed)
        if changed:
            await self._etcd.txn({}, *(Put(MEMORY + n, it) for n, (_, it) in changed.items()))
            self._shared |= {name: stamp for name, (stamp, _) in changed.items()}

    async def fetch(self, record: Record, last: int) -> None:
        """`last` is the other node's last event here. It may have published later ones."""
        found = await self._etcd.txn({}, Get(*under(MEMORY))) or {}
        for name in _SENT:
            with suppress(KeyError, OSError, ValueError, zlib.error):
                content = zlib.decompress(found[MEMORY + name])
                if name == MQTT_POSITION and (position := orjson.loads(content))["seq"] > last:
                    rows = await record.rows(last - 1) if last else []
                    position |= {"seq": last, "time_us": rows[0][1] if rows else 0}
                    content = orjson.dumps(position)
                await asyncio.to_thread(replace_file, self._data / name, content)

    def _changed(self) -> dict[str, tuple[int, bytes]]:
        changed = {}
        for name in _SENT:
            with suppress(OSError):
                path = self._data / name
                if (stamp := path.stat().st_mtime_ns) != self._shared.get(name):
                    changed[name] = (stamp, zlib.compress(path.read_bytes(), 1))
        return changed
