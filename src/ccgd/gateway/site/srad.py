"""Site keys of the demand response service (P.O. 7.5)."""

from datetime import date
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, model_validator

from ccgd.adapters.settings import Amount, Seconds, Settings, Share
from ccgd.gateway.site.dates import Change, DayOrTime, check_changes, instant_us
from ccgd.words import Phrase

Tariff = Literal["3.0TD", "6.1TD", "6.2TD", "6.3TD", "6.4TD"]
Month = Annotated[int, Field(ge=1, le=12)]
Hour = Annotated[int, Field(ge=0, le=24)]


class ServiceHours(Settings):
    """Hours in which the operator requires the service (§6)."""

    months: tuple[Month, ...] = Field((), description="From 1 to 12; every month unless given")
    days: Literal["all", "working", "non_working"] = Field(
        "all", description="Working days are Monday to Friday, less `rules.srad.holidays`"
    )
    hours: tuple[Hour, Hour] = Field((0, 24), description="From this clock hour until that one")

    @model_validator(mode="after")
    def _in_order(self) -> "ServiceHours":
        if self.hours[0] >= self.hours[1]:
            raise ValueError(Phrase("site.hours_reversed"))
        return self


class SradChange(Change):
    """With `to`, the period of another auction. Without, a transfer of power within one (§7.8)."""

    to: DayOrTime | None = Field(None, description="Last day of a new service period, included")
    assigned_mw: float = Field(gt=0, description="Power assigned from then on")
    price_eur_mw: Amount | None = Field(None, description="A new period's price")
    service_hours: tuple[ServiceHours, ...] | None = Field(
        None, description="A new period's hours; those of the one before unless given"
    )
    excluded_days: tuple[date, ...] | None = Field(None, description="A new period's, likewise")


class SradSettings(Settings):
    """Of a programming unit."""

    model_config = ConfigDict(populate_by_name=True)

    assigned_mw: float = Field(gt=0, description="Power assigned in the auction")
    price_eur_mw: Amount | None = Field(None, description="The auction's marginal price, an hour")
    from_: DayOrTime | None = Field(
        None, alias="from", description="First day of the service period, or the time it begins"
    )
    to: DayOrTime | None = Field(
        None, description="Last day of the service period, included, or the time it ends"
    )
    tariff: Tariff = Field("6.1TD", description="Access tariff, which sets the losses")
    service_hours: tuple[ServiceHours, ...] = Field(
        (), description="When the service is required; in every hour of the period unless given"
    )
    excluded_days: tuple[date, ...] = Field((), description="Days on which it is not required")
    associated: tuple[str, ...] = Field(
        (), description="Plants that are its associated generation or storage (§5 e)"
    )
    changes: tuple[SradChange, ...] = Field(
        (), description="Later service periods, and changes of power within one, by date"
    )

    @model_validator(mode="after")
    def _in_order(self) -> "SradSettings":
        check_changes(self.changes)
        _check_span(self)
        for change in self.changes:
            before = self.at(change.start_us - 1)
            _check_change(before, change)
            _check_span(self.at(change.start_us))
        return self

    @property
    def start_us(self) -> int | None:
        return instant_us(self.from_) if self.from_ else None

    @property
    def end_us(self) -> int | None:
        return instant_us(self.to, days_on=1) if self.to else None

    def at(self, time_us: int) -> "SradSettings":
        """The terms in force then; or between two periods, those of the earlier."""
        if not self.changes:
            return self
        terms: dict[str, object] = {"changes": ()}
        for change in (each for each in self.changes if each.start_us <= time_us):
            terms["assigned_mw"] = change.assigned_mw
            if change.to:
                terms |= {key: value for key, value in change if value is not None}
                terms["price_eur_mw"] = change.price_eur_mw
        return self.model_copy(update=terms)


def _check_span(terms: SradSettings) -> None:
    if terms.start_us is not None and terms.end_us is not None and terms.start_us >= terms.end_us:
        raise ValueError(Phrase("site.dates_reversed"))


def _check_change(before: SradSettings, change: SradChange) -> None:
    from_us, has_ended = change.start_us, change.start_us >= (before.end_us or change.start_us + 1)
    own = change.price_eur_mw, change.service_hours, change.excluded_days
    if change.to and not has_ended:
        raise ValueError(Phrase("terms.periods_overlap", from_us=from_us))
    if not change.to and (has_ended or from_us < (before.start_us or 0)):
        raise ValueError(Phrase("terms.outside_period", from_us=from_us))
    if not change.to and any(each is not None for each in own):
        raise ValueError(Phrase("terms.within_period", from_us=from_us))


Losses = tuple[Amount, Amount, Amount, Amount, Amount, Amount]
LOSSES_PERCENT: dict[Tariff, Losses] = {
    "3.0TD": (16.6, 17.5, 16.5, 16.5, 13.8, 18.0),
    "6.1TD": (6.7, 6.8, 6.5, 6.5, 4.3, 7.7),
    "6.2TD": (5.2, 5.4, 4.9, 5.0, 3.5, 5.4),
    "6.3TD": (4.2, 4.3, 4.0, 4.0, 3.0, 4.4),
    "6.4TD": (1.6, 1.6, 1.6, 1.6, 1.5, 1.7),
}
"""P1 to P6, from CNMC Circular 3/2020, article 11."""


class SradRules(Settings):
    """The parameters of P.O. 7.5 and P.O. 14.4 §18, which the operator may revise."""

    response_s: float = Field(750, gt=0, description="From the consigna to the reduced power")
    max_duration_s: float = Field(7200, gt=0, description="Longest activation")
    recovery_hours: int = Field(
        2, ge=0, description="Hours after an activation in which availability is not checked"
    )
    early_start_s: Seconds = Field(
        900, description="An activation that starts this early in an hour excuses the hour before"
    )
    k_threshold_share: Share = Field(
        0.1, description="Of the period's assigned MW·h: the shortfall past which K rises"
    )
    k_below: Amount = Field(1, description="K up to the threshold")
    k_above: Amount = Field(1.5, description="K past the threshold")
    energy_penalty_factor: Amount = Field(2, description="On energy not delivered (§11.2)")
    tolerance_share: float = Field(
        0.01, ge=0, le=1, description="Of the assigned power: an activation may miss by this much"
    )
    losses_percent: dict[Tariff, Losses] = Field(
        {}, description="Losses in P1 to P6 by tariff, in place of those of Circular 3/2020"
    )
    holidays: tuple[Annotated[str, Field(pattern=r"^(0\d|1[0-2])-[0-3]\d$")], ...] = Field(
        ("01-01", "01-06", "05-01", "08-15", "10-12", "11-01", "12-06", "12-08", "12-25"),
        description="Days that are P6 every year, as month-day",
    )
    outage_days: Amount = Field(5, description="Longest loss of communications (§10 b i)")
    unavailable_span_share: Share = Field(
        0.3, description="Of the service period: the stretch examined (§10 b ii)"
    )
    unavailable_hours_share: Share = Field(
        0.5, description="Of that stretch's hours: how many may fall short (§10 b ii)"
    )
    successive_failures: int = Field(
        10, ge=0, description="Activations that may fail on successive days (§10 b iii)"
    )
    separate_failures: int = Field(
        3, ge=0, description="Activations that may fail on days that are not (§10 b iii)"
    )
