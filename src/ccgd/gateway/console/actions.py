"""All that an operator can do. The gateway journals each by name."""

from aiohttp import web

from ccgd.gateway.console import requests
from ccgd.gateway.console.answers import Refused, answer, public
from ccgd.gateway.console.guard import Guard
from ccgd.gateway.console.live import Live
from ccgd.gateway.console.records import Records
from ccgd.words import Phrase
from ccgd.words.foreign import translated


class Actions:
    def __init__(self, guard: Guard, live: Live, records: Records) -> None:
        self._guard, self._live, self._records = guard, live, records

    async def acknowledge(self, request: web.Request) -> web.Response:
        """An alarm that has cleared since the page showed it must not hold up the others."""
        asked = await requests.body(request, requests.Acknowledge)
        status = await self._live.act("status", plants=False)
        in_view = {each["alarm"] for each in (*status["alarms"], *status["returned_alarms"])}
        alarms = [name for name in asked.alarms if name in in_view]
        await self._live.act("acknowledge", alarms=alarms, by=self._who(request))
        return answer({"acknowledged": alarms})

    async def shelve(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Shelve)
        await self._live.act("shelve", **asked.model_dump(), by=self._who(request))
        return answer({})

    async def unshelve(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Acknowledge)
        await self._live.act("unshelve", alarms=asked.alarms, by=self._who(request))
        return answer({})

    async def begin_test_mode(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.TestMode)
        plant = await self._live.act("test_mode", **asked.model_dump(), by=self._who(request))
        return answer(public(plant))

    async def end_test_mode(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Named)
        await self._live.act("end_test_mode", plant=asked.plant, by=self._who(request))
        return answer({})

    async def resolve(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Resolve)
        who = self._who(request)
        await self._live.act("resolve", plants=[asked.plant], resolution=asked.resolution, by=who)
        return answer({})

    async def enter_fixed_setpoint(self, request: web.Request) -> web.Response:
        # Imported late: it brings the whole model of the site with it.
        from ccgd.gateway.services.voltage import Q_MODE, U_MODE

        asked = await requests.body(request, requests.FixedSetpoint)
        if (asked.kv is None) == (asked.mvar is None):
            raise Refused(400, "invalid", Phrase("api.kv_or_mvar"))
        mode, setpoint = (Q_MODE, asked.mvar) if asked.kv is None else (U_MODE, asked.kv)
        entry = {"mode": int(mode), "setpoint": setpoint, "by": self._who(request)}
        notes = await self._live.act(
            "fixed_setpoint", **entry, **asked.model_dump(exclude={"kv", "mvar"})
        )
        return answer({"notes": notes, "notes_es": [translated(note, "es") for note in notes]})

    async def cancel_fixed_setpoint(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Named)
        await self._live.act("cancel_fixed_setpoint", plant=asked.plant, by=self._who(request))
        return answer({})

    async def record_call(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Call)
        return answer(await self._records.record_call(asked, self._who(request)))

    def _who(self, request: web.Request) -> str:
        return self._guard.acting(request).user.name
