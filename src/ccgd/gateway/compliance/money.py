"""Euros, exact to the cent. An amount that cannot be known is None, and so is any sum of it."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

Amount = Decimal | None

ZERO = Decimal("0.00")
_CENT = Decimal("0.01")
_BINARY_NOISE = Decimal("1e-8")
_ROUNDING = Context(prec=60, rounding=ROUND_HALF_UP)


def exact(number: float | Decimal) -> Decimal:
    return Decimal(str(number))


def euros(*factors: float | Decimal | None) -> Amount:
    """The product, with half a cent rounded up. Nothing at an unknown price is still nothing."""
    product = Decimal(1)
    for factor in factors:
        product *= 1 if factor is None else exact(factor)
    if product and None in factors:
        return None
    return _ROUNDING.quantize(_ROUNDING.quantize(product, _BINARY_NOISE), _CENT) + 0


def total(amounts: Iterable[Amount]) -> Amount:
    result = ZERO
    for amount in amounts:
        if amount is None:
            return None
        result += amount
    return result
