"""Site keys of the demand response service (P.O. 7.5)."""

from pydantic import Field

from ccgd.adapters.settings import Settings


class SradSettings(Settings):
    """Of a programming unit."""

    assigned_mw: float = Field(gt=0, description="Power assigned in the auction")


class SradRules(Settings):
    """The parameters of P.O. 7.5 and P.O. 14.4 §18, which the operator may revise."""

    response_s: float = Field(750, gt=0, description="From the consigna to the reduced power")
    max_duration_s: float = Field(7200, gt=0, description="Longest activation")
