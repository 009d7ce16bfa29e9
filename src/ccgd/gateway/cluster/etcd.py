"""etcd's JSON gateway, which every member from 3.4 on serves on its client port."""

import asyncio
import http.client
import socket
from base64 import b64decode, b64encode
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlsplit

import orjson

from ccgd.adapters import tls
from ccgd.gateway.cluster.ports import Found, Get, NoAnswer, Put, Step
from ccgd.gateway.site.cluster import ETCD_PORT, ClusterSettings
from ccgd.reason import Reason, Verbatim

_PATIENCE_S, _LONGEST_PATIENCE_S = 0.4, 3.0
_SLOWEST_BYTES_S = 500_000
_COMPACT_BYTES = 2_000_000
_REVISION_BYTES = 1_000
"""About what a write takes of etcd's file, besides its value."""


class Unanswered(NoAnswer):
    def __init__(self, url: str, why: Reason) -> None:
        super().__init__(f"{url}: {why}")
        self.url, self.why = url, why


class Connection:
    """To one member at a time, and to the next after any fault. It blocks, for one thread."""

    def __init__(self, settings: ClusterSettings) -> None:
        self._settings = settings
        self._http: http.client.HTTPConnection | None = None
        self._faults = 0
        self._place = 0

    def ask(self, path: str, request: Mapping[str, Any]) -> dict[str, Any]:
        """Raises Unanswered. A member that refuses the connection costs no attempt."""
        urls, body = self._settings.etcd, orjson.dumps(request)
        for left in reversed(range(len(urls) + 1)):
            url = urls[self._place]
            # Once every member has failed, they may only be slow.
            patience_s = min(_PATIENCE_S * (1 + self._faults // len(urls)), _LONGEST_PATIENCE_S)
            try:
                answer = self._post(url, path, body, patience_s + len(body) / _SLOWEST_BYTES_S)
            except (OSError, ValueError, http.client.HTTPException) as error:
                self.close()
                self._place = (self._place + 1) % len(urls)
                if left and isinstance(error, ConnectionError):
                    continue
                self._faults += isinstance(error, TimeoutError)
                why = tls.reason_of(error) if isinstance(error, OSError) else Verbatim(str(error))
                raise Unanswered(url, why) from None
            self._faults = 0
            return answer
        raise AssertionError("unreachable")

    def close(self) -> None:
        if self._http:
            self._http.close()
            self._http = None

    def _post(self, url: str, path: str, body: bytes, patience_s: float) -> dict[str, Any]:
        if self._http is None or self._http.sock is None:
            self._http = self._connect(url, patience_s)
        self._http.sock.settimeout(patience_s)
        self._http.request("POST", path, body, {"Content-Type": "application/json"})
        response = self._http.getresponse()
        text = response.read()
        answer = orjson.loads(text) if text.startswith(b"{") else {}
        if response.status != 200 or "error" in answer or not answer:
            error = answer.get("error") or answer.get("message") or f"HTTP {response.status}"
            raise ValueError(error.get("message") if isinstance(error, dict) else error)
        return answer

    def _connect(self, url: str, patience_s: float) -> http.client.HTTPConnection:
        parts, keys = urlsplit(url), self._settings.tls
        connection = http.client.HTTPConnection(parts.hostname or "", parts.port or ETCD_PORT)
        # Made for each connection, so that a renewed certificate needs no restart.
        context = keys and tls.client_context(keys)
        line = socket.create_connection((connection.host, connection.port), patience_s)
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if keys and context:
            line = context.wrap_socket(line, server_hostname=keys.peer_name or connection.host)
        connection.sock = line
        return connection


class Client:
    """It is an `Etcd`. Requests take turns on a thread of its own, so none holds up the loop."""

    def __init__(self, settings: ClusterSettings) -> None:
        self._prefix = f"/ccgd/{settings.name}/"
        self._connection = Connection(settings)
        self._thread = ThreadPoolExecutor(1, "etcd")
        self._revision = self._written = 0

    async def txn(self, expected: Mapping[str, bytes | None], *steps: Step) -> Found | None:
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._thread, self._txn, expected, steps)

    def close(self) -> None:
        self._thread.submit(self._connection.close)
        self._thread.shutdown(wait=False)

    def _txn(self, expected: Mapping[str, bytes | None], steps: tuple[Step, ...]) -> Found | None:
        if self._written > _COMPACT_BYTES:
            self._compact()
        compare = [
            {"key": self._key(key), "target": "VALUE", "value": _text(value)}
            if value
            else {"key": self._key(key), "target": "CREATE", "create_revision": "0"}
            for key, value in expected.items()
        ]
        request = {"compare": compare, "success": list(map(self._step, steps))}
        answer = self._connection.ask("/v3/kv/txn", request)
        self._revision = int(answer["header"]["revision"])
        if not answer.get("succeeded"):
            return None
        return {
            b64decode(pair["key"]).decode()[len(self._prefix) :]: b64decode(pair.get("value", ""))
            for response in answer.get("responses", ())
            for pair in response.get("response_range", {}).get("kvs", ())
        }

    def _compact(self) -> None:
        """etcd keeps every old value until it is told not to, and stops when it is full."""
        self._written = 0
        try:
            self._connection.ask("/v3/kv/compaction", {"revision": str(self._revision)})
        except Unanswered as error:
            if "compacted" not in str(error):  # The other node was first.
                self._written = _COMPACT_BYTES * 9 // 10

    def _step(self, step: Step) -> dict[str, Any]:
        request: dict[str, Any] = {"key": self._key(step.key)}
        if isinstance(step, Put):
            self._written += len(step.value) + _REVISION_BYTES
            return {"request_put": request | {"value": _text(step.value), "lease": str(step.lease)}}
        if step.end:
            request["range_end"] = self._key(step.end)
        if isinstance(step, Get):
            return {"request_range": request | {"limit": str(step.limit)}}
        return {"request_delete_range": request}

    def _key(self, key: str) -> str:
        return _text((self._prefix + key).encode())


def _text(value: bytes) -> str:
    return b64encode(value).decode()
