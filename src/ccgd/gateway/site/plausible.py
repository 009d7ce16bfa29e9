"""The bounds outside which a measurement is taken for a fault of its instrument."""

from pydantic import Field

from ccgd.adapters.settings import Settings


class PlausibleRules(Settings):
    power_share: float = Field(
        1.5, ge=1, description="Of maximum power: a larger P or Q, of either sign, is bad"
    )
    lowest_u_share: float = Field(
        0.7, ge=0, lt=1, description="Of nominal voltage: a lower U is bad under voltage control"
    )
    highest_u_share: float = Field(1.3, gt=1, description="Of nominal voltage: a higher U is bad")
