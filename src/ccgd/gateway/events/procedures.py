"""What people enter of the operator's decisions about a plant."""

from enum import StrEnum, auto

from ccgd.gateway.events.body import Body


class Participation(StrEnum):
    """A plant's standing in SRAP (P.O. 3.11 §4 and §6)."""

    QUALIFIED = auto()
    DISQUALIFIED = auto()
    WITHDRAWN = auto()


class ParticipationEntered(Body):
    by: str
    state: Participation
    since_us: int
    until_us: int | None = None
    """The end of a disqualification."""
    reference: str = ""


class Declared(StrEnum):
    UNAVAILABLE = auto()
    """It excuses nothing: limits, for one, stand through it (P.O. 3.2 §6.3)."""
    NO_EVACUATION = auto()
    """P.O. 7.4 §6.2: no obligatory capacity at zero production."""
    UNDER_ASSESSMENT = auto()
    """P.O. 7.4 annex 1: no penalty while the operator assesses an older plant's capacity."""
    ASSIGNED = auto()
    """P.O. 7.4 §7.7: a plant's part of the additional capacity that a market assigned."""
    DEASSIGNED = auto()
    """P.O. 7.4 §7.9: additional capacity that the operator took back."""
    LOAD_SHEDDING = auto()
    """P.O. 7.5 §9: the service counts as met while a shedding scheme acts."""
    FORCE_MAJEURE = auto()
    """P.O. 7.5 §10: what it caused is no ground for disqualification."""


class DeclarationEntered(Body):
    """One period of a declaration. Those that were entered together share a number."""

    number: int
    by: str
    what: Declared
    start_us: int
    end_us: int
    quantity: float | None = None
    """Mvar; or for an unavailability, the MW that are left."""
    direction: str = ""
    price: float | None = None
    fixed_eur: float = 0
    reference: str = ""


class DeclarationWithdrawn(Body):
    """It was a mistake, and counts for no time at all."""

    number: int
    by: str
    reference: str = ""
