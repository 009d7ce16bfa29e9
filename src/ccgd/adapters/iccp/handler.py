"""What an ICCP link says to the gateway, besides what every centre's port does."""

from typing import NamedTuple, Protocol

from ccgd.adapters.iccp.association import Arrival
from ccgd.adapters.iccp.layouts import Indication
from ccgd.adapters.vocabulary import CentreHandler, Command, Refusal
from ccgd.reason import Reason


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


class IdleHandler:
    """For an end that is not the gateway's: it takes no order, and minds nothing."""

    def shown(self, points: list[Shown], arrived: Arrival, peer: str) -> None:
        pass

    def link_changed(self, up: bool, detail: Reason) -> None:
        pass

    def select(self, command: Command) -> Refusal | None:
        return Refusal.NOT_ALLOWED

    def reserve(self, address: int, arrived: Arrival, peer: str) -> Refusal | None:
        return Refusal.NOT_ALLOWED

    def execute(self, command: Command) -> None:
        command.reply.refuse(Refusal.NOT_ALLOWED)

    def refused(self, address: int | None, value: float | None, reason: Reason, peer: str) -> None:
        pass

    def turned_away(self, peer: str, reason: Reason) -> None:
        pass

    def overflow(self, standing: bool) -> None:
        pass
