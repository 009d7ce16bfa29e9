"""Site keys of automatic power reduction (P.O. 3.11)."""

from itertools import pairwise

from pydantic import Field, model_validator

from ccgd.adapters.settings import Seconds, Settings
from ccgd.signals import Signal
from ccgd.words import Phrase


class SrapStep(Settings):
    after_s: float = Field(ge=0, description="Seconds after the activation")
    mw: float = Field(ge=0, description="Production or consumption allowed from then on")


class SrapSettings(Settings):
    """Of a plant."""

    target_mw: float = Field(0, ge=0, description="Production or consumption left when reduced")
    steps: tuple[SrapStep, ...] = Field(
        (), description="Falling steps in place of `target_mw`, the first at 0 s"
    )
    physical_unit: str | None = Field(
        None, description="Joint physical unit, all of which a breach disqualifies (§6)"
    )

    @model_validator(mode="after")
    def _steps_fall(self) -> "SrapSettings":
        if self.steps and self.target_mw:
            raise ValueError(Phrase("site.target_and_steps"))
        if self.steps and self.steps[0].after_s:
            raise ValueError(Phrase("site.first_step"))
        if any(b.after_s <= a.after_s or b.mw >= a.mw for a, b in pairwise(self.steps)):
            raise ValueError(Phrase("site.steps_fall"))
        return self

    @property
    def final_mw(self) -> float:
        return self.steps[-1].mw if self.steps else self.target_mw


class SrapRules(Settings):
    """The parameters of P.O. 3.11, and our readings of it."""

    fast_s: Seconds = Field(5, description="Fast response (§5.2)")
    medium_s: Seconds = Field(40, description="Medium response (§5.2)")
    slow_s: Seconds = Field(900, description="Slow response (§5.2)")
    tolerance_percent: float = Field(
        1, ge=0, description="Of maximum power: how near the target counts as reduced"
    )
    auxiliaries_percent: float = Field(
        20, ge=0, description="Of maximum power: the most that a generator's auxiliaries draw"
    )
    needs_predisposition: bool = Field(
        True, description="Refuse an activation of a plant that is not predisposed"
    )
    obey_stale_activation: bool = Field(
        True, description="Obey and flag a predisposed plant's activation whatever its time tag"
    )

    def response_s(self, signal: Signal) -> float:
        times = {
            Signal.SRAP_FAST: self.fast_s,
            Signal.SRAP_MEDIUM: self.medium_s,
            Signal.SRAP_SLOW: self.slow_s,
        }
        return times[signal]
