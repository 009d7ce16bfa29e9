"""Which keys of a check's table each format shows."""

from collections.abc import Sequence

from ccgd.gateway.compliance.notes import Row

_NESTED = ("rule", "samples", "plot")
_DETAIL = frozenset((
    *("generation_mvarh", "absorption_mvarh", "paid_eur_mvarh", "penalty_eur_mvarh"),
    *("additional_generation_mvarh", "additional_absorption_mvarh", "loss_percent", "released_us"),
))  # fmt: skip
_ONLY_IF_ANY = frozenset(("invalid", "missing_s", "bad_s", "unactivated_mw", "lost_generation_mwh"))


def all_keys(rows: Sequence[Row]) -> list[str]:
    """For JSON and Excel. A row that lacks one has no value for it."""
    fullest_first = sorted(rows, key=len, reverse=True)
    return [key for key in {k: 0 for row in fullest_first for k in row} if key not in _NESTED]


def main_keys(rows: Sequence[Row]) -> list[str]:
    """For a screen: without the workings, and without columns that have nothing to say."""

    def has_news(key: str) -> bool:
        nothing: tuple[object, ...] = (None, [], 0) if key in _ONLY_IF_ANY else (None, [])
        return any(row.get(key) not in nothing for row in rows)

    return [key for key in all_keys(rows) if key not in _DETAIL and has_news(key)]


def is_numeric(rows: Sequence[Row], key: str) -> bool:
    words = any(isinstance(row.get(key), str | bool | list) for row in rows)
    return not words and not key.endswith("_us")


def explained(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if "rule" in row]
