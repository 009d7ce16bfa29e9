"""Several plants as one installation (P.O. 3.11 §4)."""

from collections.abc import Sequence
from math import fsum

from ccgd.gateway.site.model import Plant


def shares_mw(limit_mw: float, members: Sequence[Plant]) -> list[float]:
    """A group's limit, shared by maximum power."""
    total_mw = fsum(plant.max_power_mw for plant in members)
    return [limit_mw * plant.max_power_mw / total_mw for plant in members]
