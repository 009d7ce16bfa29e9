"""Keeps this process's lease alive, on a thread, since taking a large site holds up the loop."""

import threading
import time
from contextlib import suppress

from ccgd.gateway.cluster.etcd import Connection
from ccgd.gateway.cluster.ports import Grant, NoAnswer
from ccgd.gateway.site.cluster import ClusterSettings

_RENEWALS = 5
"""In the length of a lease."""
_RETRY_S = 0.05
_HUNG_S = 10.0
"""A loop that has not turned for this long serves nobody, and is to lose the lease."""
_UNANSWERED_S = 0.5
"""Beyond the lease. Requests may arrive though no answer does, and must not keep it for ever."""


class Lease:
    def __init__(self, settings: ClusterSettings) -> None:
        self.grant: Grant | None = None
        self.turned_s = time.monotonic()
        """The loop sets it."""
        self._seconds = settings.lease_s
        self._connection = Connection(settings)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="lease", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Give it up, so that the other node need not wait for it."""
        self._closing.set()
        self._thread.join(1)

    def _run(self) -> None:
        pause_s = 0.0
        while not self._closing.wait(pause_s):
            asked_s, pause_s = time.monotonic(), self._seconds / _RENEWALS
            if self.grant and asked_s > self.grant.until_s + _UNANSWERED_S:
                self.grant = None
            if asked_s - self.turned_s > _HUNG_S:
                continue
            try:
                self.grant = self._renewed(asked_s)
                pause_s = pause_s if self.grant else 0
            except (NoAnswer, LookupError, ValueError):
                pause_s = _RETRY_S if self.grant else pause_s
        if self.grant:
            with suppress(NoAnswer):
                self._connection.ask("/v3/lease/revoke", {"ID": str(self.grant.lease)})
        self._connection.close()

    def _renewed(self, asked_s: float) -> Grant | None:
        """etcd may grant longer than is asked, and says nothing of a lease that has expired."""
        if self.grant:
            answer = self._connection.ask("/v3/lease/keepalive", {"ID": str(self.grant.lease)})
            answer = answer["result"]
        else:
            answer = self._connection.ask("/v3/lease/grant", {"TTL": str(self._seconds)})
        seconds = int(answer.get("TTL", 0))
        return Grant(int(answer["ID"]), asked_s + seconds) if seconds > 0 else None
