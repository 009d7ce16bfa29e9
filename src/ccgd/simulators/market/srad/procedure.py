"""From an SRAD auction's files to its result."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from ccgd.signals import Signal
from ccgd.simulators.market import files
from ccgd.simulators.market.amounts import ZERO, cents, plain, total
from ccgd.simulators.market.blocks import Block, Rule
from ccgd.simulators.market.hours import DAY, day_of, midnight
from ccgd.simulators.market.results import (
    Commitment,
    Order,
    Record,
    Result,
    because,
    block_record,
    lacking,
    only_changes,
    tidy,
)
from ccgd.simulators.market.srad.auction import ALLOCATION, COMPETITION, Allocation, allocate
from ccgd.simulators.market.srad.model import Auction, Installation, Parameters, Unit
from ccgd.simulators.market.srad.turns import Activation, Need, activate
from ccgd.simulators.market.srad.validation import ELIGIBILITY, FORM, VALIDATION
from ccgd.tables import Column, Kind
from ccgd.words import Phrase

_BIDS = (files.UNIT, files.MW, files.PRICE, files.DIVISIBLE, files.RECEIVED, files.PARTICIPANT)
_UNITS = (
    files.UNIT,
    files.text("installation", "instalación", "cups"),
    files.needed(files.number("minimum_mw", "MW", "minimum", "consumo mínimo")),
    files.number("contracted_mw", "MW", "contracted", "potencia contratada"),
    files.PARTICIPANT,
    files.yes_no("other_services", "otros servicios"),
    Column("qualified_on", Kind.TIME, ("fecha de habilitación",), required=False),
)
_NEEDS = (Column("time", Kind.TIME, ("hora", "instante", "fecha y hora", "envío")), files.MW)


def run(
    bids: Path, units: Path | None, needs: Path | None, auction: Auction, parameters: Parameters
) -> Result:
    reader = files.Reader()
    blocks = [
        Block(quantity=row["mw"], **files.block_terms(row))
        for row in reader.rows(bids, "bids", _BIDS)
    ]
    qualified = _read_units(reader, units) if units else None
    allocation = allocate(blocks, auction, parameters, qualified)
    result = _present(allocation, auction, parameters)
    if needs:
        rows = reader.rows(needs, "activations", _NEEDS)
        wanted = [Need(row["time"], row["mw"]) for row in rows]
        _add_activations(result, activate(allocation.assigned_mw, wanted, auction, parameters))
    result.warnings += reader.warnings
    result.not_applied = _not_applied(reader, auction)
    return result


def _read_units(reader: files.Reader, path: Path) -> dict[str, Unit]:
    rows = reader.rows(path, "units", _UNITS)
    files.unique(rows, "installation", lambda row: (row["unit"], row["installation"] or row.number))
    by_unit = defaultdict(list)
    for row in rows:
        files.require_ordered(row, "minimum_mw", "contracted_mw")
        by_unit[row["unit"]].append(row)
    units = {}
    for name, own in by_unit.items():
        participants = {row["participant"] for row in own if row["participant"]}
        if len(participants) > 1:
            raise own[-1].error("participant", Phrase("market.two_participants", name=name))
        units[name] = Unit(
            tuple(Installation(row["contracted_mw"], row["minimum_mw"]) for row in own),
            min(participants, default=""),
            any(row["other_services"] for row in own),
            max((day_of(row["qualified_on"]) for row in own if row["qualified_on"]), default=None),
        )
    return units


def _present(allocation: Allocation, auction: Auction, parameters: Parameters) -> Result:
    price, hours = allocation.marginal_price, auction.service_hours
    assigned_mw = {unit: tidy(mw) for unit, mw in allocation.assigned_mw.items()}
    total_mw = tidy(total(assigned_mw.values()))

    def income_eur(mw: Decimal, hours: int | None) -> Decimal | None:
        return cents(mw * (price or ZERO) * hours) if hours else None

    units: list[Record] = [
        {
            "unit": unit,
            "assigned_mw": mw,
            "eur_per_hour": income_eur(mw, 1),
            "income_eur": income_eur(mw, hours),
        }
        for unit, mw in assigned_mw.items()
    ]
    blocks = [block_record(a, "mw", divisible=a.block.divisible) for a in allocation.awards]
    result = Result(
        {
            "marginal_price": price,
            "assigned_mw": assigned_mw,
            "total_mw": total_mw,
            "published_requirement_mw": auction.requirement_mw,
            "valid_mw": tidy(allocation.valid_mw),
            "requirement_mw": tidy(allocation.requirement_mw),
            "service_hours": hours,
            "cost_eur": income_eur(total_mw, hours),
        },
        {"units": units, "blocks": blocks},
    )
    if allocation.requirement_mw < auction.requirement_mw:
        text = Phrase(
            "market.requirement_lowered",
            competition_pct=plain(parameters.competition_pct),
            requirement_mw=plain(allocation.requirement_mw),
        )
        result.warnings.append(Rule(COMPETITION, text))
    if total_mw < allocation.requirement_mw * (100 - parameters.margin_pct) / 100:
        text = Phrase("market.ended_short", margin_pct=plain(parameters.margin_pct))
        result.warnings.append(Rule(ALLOCATION, text))
    if auction.first_day and auction.last_day:
        span = midnight(auction.first_day), midnight(auction.last_day + DAY)
        result.commitments = [
            Commitment("srad", unit, *span, None, mw, price) for unit, mw in assigned_mw.items()
        ]
    return result


def _add_activations(result: Result, activations: Sequence[Activation]) -> None:
    result.tables["activations"] = [
        {
            "sent": each.need.sent,
            "start": each.start,
            "end": each.end,
            "needed_mw": tidy(each.need.mw),
            "activated_mw": tidy(each.mw),
            "units": ", ".join(each.units),
            **because(each.rule),
        }
        for each in activations
    ]
    result.orders = only_changes(
        [
            Order(time, unit, Signal.SRAD, value)
            for each in activations
            for unit in each.units
            for time, value in ((each.need.sent, 1), (each.end, 0))
        ]
    )


def _not_applied(reader: files.Reader, auction: Auction) -> list[Rule]:
    had = reader.had
    return lacking(
        [
            (had("units", "unit"), ELIGIBILITY, Phrase("market.needs.enabled_power")),
            (
                had("units", "contracted_mw") or not had("units", "unit"),
                f"{ELIGIBILITY} a",
                Phrase("market.needs.contracted"),
            ),
            (auction.first_day, FORM, Phrase("market.needs.first_day")),
            (
                auction.closes and had("units", "qualified_on"),
                FORM,
                Phrase("market.needs.qualified_on"),
            ),
            (auction.closes and had("bids", "received"), VALIDATION, Phrase("market.needs.closes")),
            (
                had("bids", "participant") and had("units", "participant"),
                VALIDATION,
                Phrase("market.needs.participant"),
            ),
            (auction.max_price is not None, ALLOCATION, Phrase("market.needs.max_price")),
            (auction.budget_eur is not None, ALLOCATION, Phrase("market.needs.budget")),
        ]
    )
