"""Which of the operator's centres is obeyed (P.O. 3.11 §3, and annex I §2.1)."""

from collections.abc import Mapping, Sequence


def following(centres: Sequence[str], claims: Mapping[str, bool], present: str | None) -> str:
    """Follow the only centre that claims the role. When both or neither do, stay."""
    claimants = [centre for centre in centres if claims.get(centre)]
    if len(claimants) == 1:
        return claimants[0]
    return present if present is not None and present in centres else centres[0]
