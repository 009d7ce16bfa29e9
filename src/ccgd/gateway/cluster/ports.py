"""What a member needs of etcd, of its own journal and of its machine."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from ccgd.gateway.core.standing import Standing
from ccgd.gateway.journal.chain import Head, Row

MOST_ROWS = 2_000


class Put(NamedTuple):
    key: str
    value: bytes
    lease: int = 0


class Get(NamedTuple):
    key: str
    end: str | None = None
    """Up to, and not including, this key."""
    limit: int = 0


class Delete(NamedTuple):
    key: str
    end: str | None = None


Step = Put | Get | Delete
Found = dict[str, bytes]


class NoAnswer(Exception):
    """etcd did not say that it had done it, and may have done it all the same."""


class Etcd(Protocol):
    async def txn(self, expected: Mapping[str, bytes | None], *steps: Step) -> Found | None:
        """All the steps at once, if each key has that value, or none. Raises NoAnswer.

        Returns what the `Get`s found, in the order of its keys, or None if a key differed.
        """


class Grant(NamedTuple):
    lease: int
    until_s: float
    """On the monotonic clock. etcd counts from later, so it cannot have expired before."""


class Machine(Protocol):
    @property
    def now_s(self) -> float: ...

    @property
    def grant(self) -> Grant | None:
        """This process's lease, as last renewed."""

    async def sleep(self, seconds: float) -> None: ...

    async def remember(self, term: str | None) -> None:
        """Keep across a restart the term in which this node serves, or that it serves in none."""


class Split(NamedTuple):
    """Events of this node's that the pair's record went on without."""

    name: str
    after: int
    last: int
    published: int
    """The last of them that went out over MQTT."""
    was_logged: bool
    """They may once have been the pair's own: a node took over without them."""


class Record(Protocol):
    """This node's journal."""

    standing: Standing

    @property
    def splits(self) -> Sequence[Split]:
        """Those that are not yet in the pair's record, oldest first."""

    @property
    def head(self) -> Head:
        """Of all that has been appended on standby, or of what is durable while active."""

    async def hash_at(self, seq: int) -> bytes | None: ...

    async def rows(self, after: int, split: Split | None = None) -> list[Row]:
        """The next durable ones, of the journal or of a split: at most MOST_ROWS."""

    async def append(self, rows: Sequence[Row]) -> None:
        """They continue the chain."""

    async def set_aside(self, after: int, was_logged: bool) -> None:
        """Make a split of all the later events, and go back to this one."""

    async def close_split(self, split: Split) -> None: ...


def under(prefix: str) -> tuple[str, str]:
    """The range of the keys that begin so. A prefix ends in a slash."""
    return prefix, prefix[:-1] + "0"
