"""How `ccgd market` prints a result, and writes its commitments and script."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.results import Commitment, Order, Record, Result, because
from ccgd.tables import MADRID
from ccgd.tables.terminal import format_table, printable
from ccgd.tables.writer import Sheet, Value, write_csv, write_workbook


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


@dataclass(frozen=True)
class Output:
    format: Format
    excel: Path | None
    commitments: Path | None
    script: Path | None
    site_file: Path | None
    force: bool

    @cached_property
    def site(self) -> Site | None:
        return load_site(self.site_file) if self.site_file else None

    def check(self, *inputs: Path | None) -> None:
        """Before any work, so that a refusal leaves nothing half written."""
        taken = {path.resolve() for path in inputs if path}
        for path in filter(None, (self.excel, self.commitments, self.script)):
            suffixes = (".xlsx",) if path is self.excel else (".csv", ".xlsx")
            if path.suffix.lower() not in suffixes:
                raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
            if path.resolve() in taken:
                raise InputError(f"{path}: this command already uses that file; name another")
            if path.exists() and not self.force:
                raise InputError(f"{path}: already exists; add --force to replace it")
            if not path.parent.is_dir():
                raise InputError(f"{path}: there is no folder {path.parent}")
            taken.add(path.resolve())

    def deliver(self, result: Result) -> None:
        if self.site and (self.commitments or self.script):
            _keep_to_site(result, self.site)
        if self.commitments:
            _write(self.commitments, "commitments", Commitment._fields, result.commitments, result)
        if self.script:
            _write(self.script, "script", Order._fields, result.orders, result)
        if self.excel:
            write_workbook(self.excel, list(_sheets(result)))
        print(_json(result) if self.format is Format.JSON else _text(result))


def _keep_to_site(result: Result, site: Site) -> None:
    """A market also names other companies' units, which this site can neither play nor check."""
    points = {(point.owner, point.signal) for point in site_points(site)}
    names = {each.name for each in (*site.plants, *site.programming_units, *site.pps)}
    left_out = {each.unit for each in result.commitments} - names
    left_out |= {
        f"{order.target}'s {order.signal}" if order.target in names else order.target
        for order in result.orders
        if (order.target, order.signal) not in points
    }
    result.commitments = [each for each in result.commitments if each.unit in names]
    result.orders = [each for each in result.orders if (each.target, each.signal) in points]
    if left_out:
        listed = ", ".join(sorted(left_out))
        result.warnings.append(Rule("", f"left out of the files, as not in the site: {listed}"))


def _write(
    path: Path, name: str, headers: Sequence[str], rows: Sequence[Sequence[Value]], result: Result
) -> None:
    if not rows:
        result.warnings.append(Rule("", f"{path} has no rows: the result leads to none"))
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, [Sheet(name, headers, rows)])
    else:
        write_csv(path, headers, rows)


def _notes(result: Result) -> dict[str, list[Record]]:
    return {
        "warnings": [because(rule) for rule in result.warnings],
        "not_applied": [because(rule) for rule in result.not_applied],
    }


def _figures(result: Result) -> list[tuple[str, Value]]:
    """Those by unit are in the tables too."""
    return [(name, value) for name, value in result.summary.items() if not isinstance(value, dict)]


def _sheets(result: Result) -> Iterator[Sheet]:
    yield Sheet("summary", ("figure", "value"), _figures(result))
    for name, records in (result.tables | _notes(result)).items():
        if records:
            yield Sheet(name, list(records[0]), [list(record.values()) for record in records])


def _text(result: Result) -> str:
    parts = []
    for name, records in result.tables.items():
        if records:
            table = format_table(list(records[0]), [list(record.values()) for record in records])
            parts.append(f"{name.capitalize()}\n{table}")
    for title, rules in (("Not applied", result.not_applied), ("Warnings", result.warnings)):
        if rules:
            lines = (printable(": ".join(filter(None, rule))) for rule in rules)
            parts.append("\n  ".join((title, *lines)))
    # The figures come last, where a long result leaves the reader.
    return "\n\n".join([*parts, format_table(("Result", ""), _figures(result))])


def _json(result: Result) -> str:
    return json.dumps(result.summary | result.tables | _notes(result), indent=2, default=_encode)


def _encode(value: Decimal | date) -> float | str:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    return (value.astimezone(MADRID) if isinstance(value, datetime) else value).isoformat()
