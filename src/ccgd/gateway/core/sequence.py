"""The order in which a plant's writes go, and which must wait for another (invariant 4)."""

from enum import IntEnum, auto
from typing import NamedTuple

from ccgd.gateway.core.orders import Delivery
from ccgd.gateway.core.plant import Link, Plant
from ccgd.gateway.reasons import delivery as why
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal


class Rank(IntEnum):
    """The order of writing."""

    TEST = auto()
    PREDISPOSITION = auto()
    ACTIVATION = auto()
    LOWER_LIMIT = auto()
    SETPOINT = auto()
    MODE = auto()
    """After its setpoints, so that the plant never acts on an old one."""
    RAISE = auto()
    TEST_END = auto()
    WITHDRAWAL = auto()


class Demand(NamedTuple):
    rank: Rank
    signal: Signal
    value: float
    deliveries: list[Delivery]
    """The open ones that it carries out."""
    bar: Reason | None = None
    """Why it may not go yet."""
    ends_cut: bool = False

    @property
    def urgent(self) -> bool:
        return self.rank <= Rank.LOWER_LIMIT


def sequenced(plant: Plant, found: list[Demand]) -> list[Demand]:
    """Bars what must wait for something else."""
    if len(found) == 1 and found[0].deliveries and not plant.arriving:
        return found
    ranks = {demand.rank for demand in found}
    activating = Rank.ACTIVATION in ranks
    result = []
    for demand in found:
        rank, signal = demand.rank, demand.signal
        is_upkeep = not demand.deliveries and plant.link is not Link.UP
        if rank is Rank.RAISE and (activating or plant.arriving):
            demand = demand._replace(bar=why.BehindReduction())
        elif rank is Rank.ACTIVATION and Rank.TEST in ranks and signal is not Signal.P_LIMIT:
            # A test's activation never finds the plant out of test mode,
            demand = demand._replace(bar=why.Unconfirmed())
        elif rank is Rank.TEST_END and _has(found, Rank.RAISE, ACTIVATIONS) and not activating:
            # nor is it left there when the test ends.
            demand = demand._replace(bar=why.Unconfirmed())
        elif rank is Rank.TEST_END and activating and plant.is_left_in_test:
            # It is what makes the activation act; but one that fails goes behind it.
            has_failed = plant.outputs[signal].setbacks
            demand = demand._replace(rank=Rank.LOWER_LIMIT if has_failed else Rank.TEST)
        elif rank is Rank.WITHDRAWAL and _has(found, Rank.ACTIVATION, SRAP_ACTIVATIONS):
            # A plant may turn down an activation without it, so its withdrawal waits.
            if plant.outputs[signal].holds(1.0):
                continue
            demand = Demand(Rank.PREDISPOSITION, signal, 1.0, [])
        elif is_upkeep and signal is not Signal.P_LIMIT and _waits(plant, rank, activating):
            demand = demand._replace(bar=why.NotYetRead())
        result.append(demand)
    return result


def _has(found: list[Demand], rank: Rank, signals: tuple[Signal, ...]) -> bool:
    return any(demand.rank is rank and demand.signal in signals for demand in found)


def _waits(plant: Plant, rank: Rank, activating: bool) -> bool:
    """Whether a value that the plant confirmed before is written only after it has been read."""
    if rank is Rank.TEST:
        return plant.record.gap is not None
    return rank is Rank.PREDISPOSITION and not activating
