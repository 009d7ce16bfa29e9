"""Routes that read the journal and the history. Workers do the reading."""

import tempfile
from pathlib import Path
from typing import Any

from aiohttp import web

from ccgd.gateway.console import requests
from ccgd.gateway.console.answers import Refused, answer
from ccgd.gateway.console.files import send_download
from ccgd.gateway.console.live import Live
from ccgd.gateway.console.workers import Worker
from ccgd.tables.times import DAY_US, HOUR_US
from ccgd.words import Phrase

_QUERY_LIMIT_S = 30
_REPORT_LIMIT_S = 300
_LONGEST_HISTORY_DAYS = 8
_LONGEST_COMPLIANCE_DAYS = 32
_LONGEST_ACTIVATIONS_DAYS = 367


class Records:
    def __init__(self, live: Live) -> None:
        self._live = live
        # Two, so that one person's export does not hold up another's plot.
        self._queries = Worker(live.data, _QUERY_LIMIT_S)
        self._reports = Worker(live.data, _REPORT_LIMIT_S)
        self.workers = (self._queries, self._reports)

    async def events(self, request: web.Request) -> web.Response:
        asked = requests.query(request, requests.Events)
        return answer(await self._queries.run("events.search", **asked.model_dump()))

    async def export(self, request: web.Request) -> web.StreamResponse:
        asked = requests.query(request, requests.Export)
        arguments = asked.model_dump(exclude={"format"})
        return await self._download(request, f"journal.{asked.format}", "events.export", arguments)

    async def history(self, request: web.Request) -> web.Response:
        asked = requests.query(request, requests.History)
        site, name = await self._live.site(), asked.plant
        unit = next((u["name"] for u in site["programming_units"] if name in u["plants"]), None)
        period = await self._period(asked, HOUR_US, _LONGEST_HISTORY_DAYS)
        names = {"owner": name, "meter": _meter(site, name), "unit": unit}
        if asked.signal:
            one = {"meter": names["meter"], "signal": asked.signal, **period}
            return answer(await self._queries.run("history.read_one", **one))
        own = _own_readings(site, _meter(site, name)) if asked.own else {}
        return answer(await self._queries.run("history.read", **names, **period, own=list(own)))

    async def measurements(self, request: web.Request) -> web.StreamResponse:
        asked = requests.query(request, requests.Measurements)
        meter = _meter(await self._live.site(), asked.plant)
        arguments = await self._span(asked, DAY_US, _LONGEST_COMPLIANCE_DAYS)
        arguments |= {"meter": meter, "minutes": asked.minutes, "lang": asked.lang}
        arguments["own"] = _own_readings(await self._live.site(), meter)
        name = f"measurements.{asked.format}"
        return await self._download(request, name, "measurements.export", arguments)

    async def activations(self, request: web.Request) -> web.StreamResponse:
        asked = requests.query(request, requests.Activations)
        arguments = await self._span(asked, 31 * DAY_US, _LONGEST_ACTIVATIONS_DAYS)
        arguments |= {"keys": await self._live.whole_site(), "plant": asked.plant}
        if asked.format == "xlsx":
            arguments["lang"] = asked.lang
            return await self._download(
                request, "activations.xlsx", "activations.export", arguments
            )
        arguments |= {"before": asked.before, "limit": asked.limit}
        return answer(await self._reports.run("activations.listed", **arguments))

    async def activation(self, request: web.Request) -> web.StreamResponse:
        asked = requests.query(request, requests.Activation)
        site = await self._live.whole_site()
        arguments: dict[str, Any] = {"keys": site, "order": asked.order, "lang": asked.lang}
        if asked.format == "json":
            arguments["width"] = asked.width
            return answer(await self._reports.run("activations.describe", **arguments))
        job = "activations.pdf" if asked.format == "pdf" else "activations.evidence"
        return await self._download(request, f"activation.{asked.format}", job, arguments)

    async def record_call(self, asked: requests.Call, by: str) -> bytes:
        site = await self._live.whole_site()
        return await self._queries.run("calls.record", keys=site, by=by, **asked.model_dump())

    async def compliance(self, request: web.Request) -> web.StreamResponse:
        asked = requests.query(request, requests.Compliance)
        period = await self._period(asked, DAY_US, _LONGEST_COMPLIANCE_DAYS)
        site = await self._live.whole_site()
        arguments = {"keys": site, "subject": asked.subject, "lang": asked.lang, **period}
        if asked.format == "xlsx":
            return await self._download(request, "compliance.xlsx", "compliance.export", arguments)
        return answer(await self._reports.run("compliance.judge", **arguments))

    async def _period(self, asked: requests.Period, usual_us: int, days: int) -> dict[str, int]:
        now_us = await self._live.flushed_us()
        end_us = now_us if asked.end_us is None else min(asked.end_us, now_us)
        start_us = end_us - usual_us if asked.start_us is None else asked.start_us
        if start_us >= end_us:
            raise Refused(400, "period", Phrase("api.period"))
        if end_us - start_us > days * DAY_US:
            raise Refused(400, "too_much", Phrase("api.too_many_days", days=days))
        return {"start_us": start_us, "end_us": end_us, "now_us": now_us}

    async def _span(self, asked: requests.Period, usual_us: int, days: int) -> dict[str, Any]:
        period = await self._period(asked, usual_us, days)
        return {"start_us": period["start_us"], "end_us": period["end_us"]}

    async def _download(
        self, request: web.Request, name: str, job: str, arguments: dict[str, Any]
    ) -> web.StreamResponse:
        with tempfile.TemporaryDirectory(prefix="ccgd-console-") as folder:
            path = Path(folder, name)
            await self._reports.run(job, out=str(path), **arguments)
            return await send_download(request, path)


def _meter(site: dict[str, Any], name: str) -> str:
    meters: dict[str, str] = {
        plant["name"]: plant["name"] for plant in (*site["plants"], *site["groups"])
    }
    meters |= {pps["name"]: pps["meter"] for pps in site["pps"]}
    if name not in meters:
        raise Refused(400, "refused", Phrase("api.no_plant", name=name))
    return meters[name]


def _own_readings(site: dict[str, Any], name: str) -> dict[str, str]:
    """The plant's own signals that have a history, each with its unit."""
    return next((plant["readings"] for plant in site["plants"] if plant["name"] == name), {})
