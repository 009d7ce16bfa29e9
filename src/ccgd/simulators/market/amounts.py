"""Exact arithmetic on money and power."""

from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import TypeVar

Key = TypeVar("Key", str, int)

ZERO = Decimal(0)
ONE = Decimal(1)
CENT = Decimal("0.01")
UNLIMITED = Decimal("Infinity")


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def round_down(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).to_integral_value(ROUND_FLOOR) * step


def round_up(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).to_integral_value(ROUND_CEILING) * step


def round_half_up(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).to_integral_value(ROUND_HALF_UP) * step


def cents(amount_eur: Decimal) -> Decimal:
    return amount_eur.quantize(CENT, ROUND_HALF_UP)


def is_multiple(amount: Decimal, step: Decimal) -> bool:
    return round_down(amount, step) == amount


def plain(amount: Decimal) -> str:
    """For messages: 12.50 as 12.5 and 1E+2 as 100."""
    return f"{amount.normalize():f}"


def pro_rata(
    amount: Decimal, weights: Mapping[Key, Decimal], caps: Mapping[Key, Decimal]
) -> dict[Key, Decimal]:
    """Share in proportion to the weights. What one cannot take goes to the others."""
    shares = dict.fromkeys(weights, ZERO)
    takers = sorted((caps[key] / weight, key) for key, weight in weights.items() if weight > 0)
    weight_left = total(weights[key] for _, key in takers)
    for _, key in takers:
        # Only a share that is capped changes the others', so that an exact half stays exact.
        shares[key] = min(caps[key], amount * weights[key] / weight_left)
        if shares[key] == caps[key]:
            amount -= shares[key]
            weight_left -= weights[key]
    return shares


def apportion(
    amount: Decimal,
    weights: Mapping[Key, Decimal],
    step: Decimal,
    caps: Mapping[Key, Decimal] | None = None,
) -> dict[Key, Decimal]:
    """Pro rata in whole steps, with nothing lost: the largest remainders get the odd ones."""
    caps = caps or dict.fromkeys(weights, UNLIMITED)
    exact = pro_rata(amount, weights, caps)
    shares = {key: round_down(share, step) for key, share in exact.items()}
    takers = [key for key in weights if weights[key] > 0]
    left = min(amount, total(caps[key] for key in takers)) - total(shares.values())
    for key in sorted(takers, key=lambda key: (shares[key] - exact[key], -weights[key], key)):
        extra = min(step, left, caps[key] - shares[key])
        shares[key] += extra
        left -= extra
    return shares
