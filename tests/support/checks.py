"""Sites, sample files and prices for the tests of the checks."""

from datetime import UTC, datetime, timedelta
from importlib.resources import files

import yaml

from ccgd.gateway.compliance.commitments import Commitment
from ccgd.gateway.compliance.money import exact
from ccgd.gateway.documents.check_json import as_json
from ccgd.gateway.documents.checks import document_of_check
from ccgd.gateway.documents.html import as_html
from ccgd.gateway.documents.terminal import as_text
from ccgd.gateway.site.model import Site
from ccgd.tables import MADRID, to_us
from ccgd.tables.times import HOUR_US

SAMPLES = files("ccgd.config") / "samples"
TUESDAY = "2026-02-10"


def site_values(plant=None, srad=None, **keys):
    """The samples' site: 50 MW at 220 kV, and 12 MW of SRAD at 65 €/MW."""
    values = yaml.safe_load((SAMPLES / "site.yaml").read_text("utf-8")) | keys
    values["plants"][0] |= plant or {}
    values["programming_units"][0]["srad"] |= srad or {}
    return values


def site_with(plant=None, srad=None, **keys):
    return Site.model_validate(site_values(plant, srad, **keys))


def at(text):
    """Microseconds of a time in Madrid; of a time on Tuesday, if it has no date."""
    moment = datetime.fromisoformat(text if "-" in text else f"{TUESDAY} {text}")
    return to_us(moment if moment.tzinfo else moment.replace(tzinfo=MADRID))


def write_rows(folder, header, rows, start="10:00", step_s=300):
    """Each row is the cells after the time. None leaves the row out."""
    first = datetime.fromtimestamp(at(start) / 1e6, UTC)
    lines = [
        f"{(first + timedelta(seconds=step_s * number)).isoformat()},{row}"
        for number, row in enumerate(rows)
        if row is not None
    ]
    path = folder / "samples.csv"
    path.write_text("\n".join([f"time,{header}", *lines]), "utf-8")
    return path


def write_omie(folder, day, prices, version=1):
    """Portugal's price is always another, to show that Spain's is the one read."""
    rows = [f"{day.replace('-', ';')};{n};999;{price};" for n, price in enumerate(prices, 1)]
    path = folder / f"marginalpdbc_{day.replace('-', '')}.{version}"
    path.write_bytes("\r\n".join(["MARGINALPDBC;", *rows, "*", ""]).encode())
    return path


def committed(start, hours, quantity, direction="", price=None, fixed_eur=0):
    end_us = at(start) + round(hours * HOUR_US)
    price = None if price is None else exact(price)
    return Commitment(at(start), end_us, exact(quantity), direction, price, exact(fixed_eur))


def shown(report, page=False):
    """The JSON of a report, which must also have words for everything in it."""
    document = document_of_check(report, "Site")
    assert report.subject in as_text(document, "es")
    if page:
        assert report.verdict.say("es") in as_html(document, "es")
    return as_json(report)


def picked(rows, *keys):
    return [tuple(row[key] for key in keys) if len(keys) > 1 else row[keys[0]] for row in rows]
