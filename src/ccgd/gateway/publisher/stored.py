"""What the publisher keeps in the data folder between runs."""

from pydantic import BaseModel


class Position(BaseModel):
    """The last event that the broker acknowledged. Its time tells one journal from another."""

    seq: int = 0
    time_us: int = 0


class Retained(BaseModel):
    """Every topic under which the broker may be keeping a message of ours."""

    topics: frozenset[str] = frozenset()
