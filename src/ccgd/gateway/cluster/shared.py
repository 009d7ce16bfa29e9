"""What the two nodes keep in etcd. The keys are under `/ccgd/NAME/`, and the values are JSON."""

from collections.abc import Mapping
from enum import StrEnum, auto
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field

from ccgd.gateway.cluster.ports import Found, Get, under
from ccgd.gateway.journal.chain import Head

VERSION = 1

HOLDER = "state/holder"
"""There while the active node's lease lives."""
TERM = "state/term"
HEAD = "state/head"
"""The last event in the log."""
NODES = "state/nodes/"
"""A `Presence` for each node that is running, on its lease."""
SERVING = "state/serving/"
"""A key for each node that has been active, until it says that it has stopped and what it did."""
LOG = "log/"
ANSWERS = "answers/"
SPLITS = "splits/"
MEMORY = "memory/"
"""What the publisher and the notifier have sent."""
REGULATION = "regulation"
"""Where the active node's ramps and voltage loops are."""
HISTORY = "history/"

STATE = Get(*under("state/"))
SOUND, UNWRITTEN = b"sound", b"unwritten"
"""Under SERVING: whether the node can write its journal, from which the log is filled."""


class Shared(BaseModel):
    """Unknown fields are ignored, since the nodes are upgraded one at a time."""

    model_config = ConfigDict(frozen=True)

    def encoded(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True).encode()

    @classmethod
    def decoded(cls, value: bytes) -> Self:
        return cls.model_validate_json(value)


class Cause(StrEnum):
    """Why the work left a node."""

    LOST = auto()
    STOPPED = auto()
    ASKED = auto()
    PLANTS = auto()


class Term(Shared):
    """One node's spell of being active. It stays in etcd until the next."""

    version: int
    token: str
    node: str
    ended: Annotated[Cause, Field(strict=False)] = Cause.LOST
    """It is LOST until the node says otherwise."""
    by: str | None = None
    successor: str | None = None
    reached: int = 0
    """For PLANTS: how many answered it,"""
    tries: int = 0
    """and how many times in a row the work has been moved for that."""


class State(StrEnum):
    ACTIVE = auto()
    LEAVING = auto()
    """It has handed over, and its last messages are still going out."""
    STANDBY = auto()


class Presence(Shared):
    run: str
    state: State
    release: str = ""
    site: Mapping[str, str] = {}
    """A digest of each part of its site that the nodes should have in common."""
    in_step: bool = False
    copied: int = 0
    """It has at least so many of the log's events."""
    problem: Mapping[str, Any] | None = None
    """What a standby has to complain of: a reason's `text` and `cause`."""
    wants: tuple[tuple[int, str], ...] = ()
    """Events of its journal by seq and hash, newest first, when the log cannot continue it."""
    has_split: bool = False
    asked_by: str | None = None
    """Who asked this standby to take the work."""

    def differs_from(self, site: Mapping[str, str]) -> tuple[str, ...]:
        return tuple(
            part for part in {**site, **self.site} if site.get(part) != self.site.get(part)
        )


def encode_head(head: Head) -> bytes:
    return f'[{head.seq},"{head.hash.hex()}"]'.encode()


def decode_head(value: bytes) -> Head:
    seq, digest = value.decode().strip("[]").split(",")
    return Head(int(seq), bytes.fromhex(digest.strip('"')))


class View:
    """The pair's state at one moment. Raises ValueError if etcd holds something else."""

    def __init__(self, found: Found) -> None:
        self.found = found
        self.is_held = HOLDER in found
        self.term = Term.decoded(found[TERM]) if TERM in found else None
        self.head = decode_head(found[HEAD]) if HEAD in found else None
        self.nodes = {name: Presence.decoded(each) for name, each in _within(found, NODES).items()}
        self.serving = _within(found, SERVING)

    @property
    def active(self) -> str | None:
        return self.term.node if self.term and self.is_held else None

    def unchanged(self, *keys: str) -> dict[str, bytes | None]:
        return {key: self.found.get(key) for key in keys}

    def others(self, node: str) -> dict[str, Presence]:
        return {name: each for name, each in self.nodes.items() if name != node}

    def unaccounted(self, node: str) -> tuple[str, ...]:
        """The other nodes that may be giving orders, or may have given some that are unknown."""
        return tuple(name for name in self.serving if name != node)


def _within(found: Found, prefix: str) -> dict[str, bytes]:
    return {key[len(prefix) :]: value for key, value in found.items() if key.startswith(prefix)}
