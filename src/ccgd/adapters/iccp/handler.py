"""What an ICCP link says to the gateway, besides what every centre's port does."""

from typing import NamedTuple, Protocol

from ccgd.adapters.iccp.association import Arrival
from ccgd.adapters.iccp.layouts import Indication
from ccgd.adapters.vocabulary import CentreHandler, Refusal


class Shown(NamedTuple):
    """One of the centre's own points."""

    address: int
    name: str
    """With its domain."""
    indication: Indication


class IccpHandler(CentreHandler, Protocol):
    def reserve(self, address: int, arrived: Arrival, peer: str) -> Refusal | None:
        """Judge a select, which in block 5 comes without its value."""

    def shown(self, points: list[Shown], arrived: Arrival, peer: str) -> None:
        """The centre's points as they now are, each once. Some may not have changed.

        Whichever line brought them, they are never older than those of an earlier call.
        """
