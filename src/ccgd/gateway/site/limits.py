"""Parameters of the checks on power limits (P.O. 3.2) and upward reserve (P.O. 3.9)."""

from pydantic import Field

from ccgd.adapters.settings import Amount, Settings


class LimitRules(Settings):
    """P.O. 3.2 gives neither figure. They decide the verdict, never the energy reported."""

    tolerance_percent: Amount = Field(1, description="Of maximum power: smaller excesses pass")
    grace_s: Amount = Field(300, description="Time to follow a tighter limit ordered in real time")


class ReserveRules(Settings):
    penalty_factor: Amount = Field(1.2, description="On the price of reserve not provided (§8.2)")
