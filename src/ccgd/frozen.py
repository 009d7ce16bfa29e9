"""The base of reasons, events, messages and effects."""

from dataclasses import dataclass, field
from functools import cache
from typing import dataclass_transform


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
class Frozen:
    """Each subclass is a dataclass that the type checker holds frozen.

    Freezing it at run time too would triple the time to make one, and each order makes a dozen.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        dataclass(unsafe_hash=True)(cls)


@cache
def snake_case(name: str) -> str:
    """`order_sent` for `OrderSent`."""
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in name).lstrip("_")
