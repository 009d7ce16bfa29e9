"""What the publisher keeps in the data folder between runs."""

from pathlib import Path
from typing import Generic, TypeVar

import orjson
import structlog
from pydantic import BaseModel

from ccgd.adapters.tls import explain
from ccgd.errors import InputError
from ccgd.gateway.journal.files import replace_file
from ccgd.to_json import to_json


class Position(BaseModel):
    """The last event that the broker acknowledged. Its time tells one journal from another."""

    seq: int = 0
    time_us: int = 0


class Retained(BaseModel):
    """Every topic under which the broker may be keeping a message of ours."""

    topics: frozenset[str] = frozenset()
