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
from ccgd.gateway.cli.output import claim
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.results import Commitment, Order, Record, Result, because
from ccgd.tables import MADRID
from ccgd.tables.terminal import format_table, printable
from ccgd.tables.writer import Sheet, Value, write_csv, write_workbook
from ccgd.words import Phrase, phrase_of, say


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
                raise InputError(Phrase("market.suffix", path=path, suffixes=suffixes))
            if path.resolve() in taken:
                raise InputError(Phrase("market.file_in_use", path=path))
            claim(path, self.force)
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
    names = {each.name for each in site.owners}
    left_out: set[Phrase | str] = {
        each.unit for each in result.commitments if each.unit not in names
    }
    left_out |= {
        Phrase("market.signal_of", target=order.target, signal=order.signal)
        if order.target in names
        else order.target
        for order in result.orders
        if (order.target, order.signal) not in points
    }
    result.commitments = [each for each in result.commitments if each.unit in names]
    result.orders = [each for each in result.orders if (each.target, each.signal) in points]
    if left_out:
        listed = tuple(sorted(left_out, key=str))
        result.warnings.append(Rule("", Phrase("market.left_out", names=listed)))


def _write(
    path: Path, name: str, headers: Sequence[str], rows: Sequence[Sequence[Value]], result: Result
) -> None:
    if not rows:
        result.warnings.append(Rule("", Phrase("market.file_without_rows", path=path)))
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
    return [
        (_title(key), each) for key, each in result.summary.items() if not isinstance(each, dict)
    ]


def _title(key: str) -> str:
    return say(f"market.key.{key}")


def _worded(records: list[Record]) -> tuple[list[str], list[list[Value]]]:
    rows = [[_cell(key, value) for key, value in record.items()] for record in records]
    return list(map(_title, records[0])), rows


def _cell(key: str, value: Value | Phrase) -> Value:
    if isinstance(value, str) and key == "section":
        return say(phrase_of(value))
    if isinstance(value, str) and key in ("outcome", "direction", "start"):
        return say(f"market.coded.{value}")
    return say(value) if isinstance(value, Phrase) else value


def _line(rule: Rule) -> str:
    return printable(": ".join(filter(None, (say(phrase_of(rule.section)), say(rule.text)))))


def _sheets(result: Result) -> Iterator[Sheet]:
    yield Sheet(_title("summary"), (_title("figure"), _title("value")), _figures(result))
    for name, records in (result.tables | _notes(result)).items():
        if records:
            yield Sheet(_title(name), *_worded(records))


def _text(result: Result) -> str:
    parts = []
    for name, records in result.tables.items():
        if records:
            table = format_table(*_worded(records))
            parts.append(f"{_title(name).capitalize()}\n{table}")
    for title, rules in (
        ("market.not_applied", result.not_applied),
        ("market.warnings", result.warnings),
    ):
        if rules:
            lines = map(_line, rules)
            parts.append("\n  ".join((say(title), *lines)))
    # The figures come last, where a long result leaves the reader.
    return "\n\n".join([*parts, format_table((say("market.result"), ""), _figures(result))])


def _json(result: Result) -> str:
    return json.dumps(result.summary | result.tables | _notes(result), indent=2, default=_encode)


def _encode(value: Decimal | date | Phrase) -> float | str:
    if isinstance(value, Phrase):
        return str(value)
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    return (value.astimezone(MADRID) if isinstance(value, datetime) else value).isoformat()
