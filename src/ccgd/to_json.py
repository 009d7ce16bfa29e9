"""The one way to write JSON."""

from collections.abc import Callable
from typing import Any

import orjson


def to_json(value: Any, option: int = 0, default: Callable[[Any], Any] | None = None) -> bytes:
    """As `orjson.dumps`, which by itself refuses a key that is a `Signal` or any other enum."""
    return orjson.dumps(value, default, option | orjson.OPT_NON_STR_KEYS)
