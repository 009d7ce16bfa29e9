"""The smallest parts of what a check finds, which its sources may also supply."""

from collections.abc import Mapping
from typing import Any, NamedTuple

Row = dict[str, Any]
"""Keys are public, as JSON. One that ends in `_us` is a time, and is shown without the suffix.

A row that needs explaining has its `rule`, and may have `samples`, a list of rows, and a `plot`.
"""


class Note(NamedTuple):
    code: str
    values: Mapping[str, Any] = {}
