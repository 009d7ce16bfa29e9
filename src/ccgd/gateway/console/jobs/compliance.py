"""The verdicts of `ccgd check voltage` and `ccgd check srad`, from the gateway's own record."""

from pathlib import Path
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.documents.check_columns import is_numeric, main_keys
from ccgd.gateway.documents.check_json import as_json
from ccgd.gateway.documents.checks import document_of_check, value_text
from ccgd.gateway.documents.excel import write_excel
from ccgd.gateway.documents.words import coded, label
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.tables.times import HOUR_US
from ccgd.words import Language, Phrase


def judge(data: Path, lang: Language, **asked: Any) -> dict[str, Any]:
    report = _report(data, **asked)
    worded = {
        "check": coded("check", report.check).say(lang),
        "totals": [
            [label(key).say(lang), value_text(key, v, lang)] for key, v in report.totals.items()
        ],
        "tables": {
            name: {"title": label(name).say(lang), **_table(rows, lang)}
            for name, rows in report.tables.items()
        },
        "disclaimer": label("disclaimer").say(lang),
    }
    return {**as_json(report, lang), "worded": worded}


def export(data: Path, out: str, lang: Language, **asked: Any) -> None:
    write_excel(Path(out), document_of_check(_report(data, **asked), asked["keys"]["name"]), lang)


def _report(data: Path, keys: Any, subject: str, start_us: int, end_us: int, now_us: int) -> Report:
    site = Site.model_validate(keys)
    whole_hours_us = start_us - start_us % HOUR_US, min(end_us + -end_us % HOUR_US, now_us)
    recording = Recording(data, *whole_hours_us, now_us, running=True)
    for unit in site.programming_units:
        if unit.name == subject:
            return check_srad(unit, site.rules.srad, recorded.srad_record(recording, site, unit))
    entries: list[Plant | Pps] = [*site.plants, *site.pps]
    for entry in entries:
        if entry.name == subject:
            return check_voltage(site, entry, recorded.voltage_record(recording, entry))
    raise InputError(Phrase("api.no_subject", subject=subject))


def _table(rows: list[Row], lang: Language) -> dict[str, Any]:
    keys = main_keys(rows)
    return {
        "columns": [
            {"key": key, "label": label(key).say(lang), "numeric": is_numeric(rows, key)}
            for key in keys
        ],
        "rows": [[value_text(key, row.get(key), lang) for key in keys] for row in rows],
        "samples": [_table(row["samples"], lang) if "rule" in row else None for row in rows],
    }
