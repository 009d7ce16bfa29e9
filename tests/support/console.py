"""A gateway with its console, and a client of the API."""

import asyncio
import json
from contextlib import asynccontextmanager

import aiohttp

from ccgd.gateway.console.users import Role, User, editing, hash_password, key_of
from ccgd.gateway.journal.files import replace_file
from tests.support.rig import Rig
from tests.support.tools import HOST, free_port

ODD = "<b>=1+1/#"
PASSWORD = "contraseña de prueba"


class ConsoleRig(Rig):
    def __init__(self, folder, **keys):
        super().__init__(folder)
        self.port = free_port()
        self.site["console"] = {"host": HOST, "port": self.port, **keys}
        self.url = f"{'https' if 'tls' in keys else 'http'}://{HOST}:{self.port}"

    async def odd_plant(self, **keys):
        plant = await self.plant(name=ODD, **keys)
        plant.name = ODD
        for address, value in ((0, 40.5), (2, -3.25), (4, 221)):
            plant.unit.set_float("input", address, value)
        return plant

    def add_user(self, name, role="operator", password=PASSWORD, path=None):
        with editing(path or self.data / "users.json", self.data) as users:
            users[key_of(name)] = User(name, Role(role), hash_password(password))

    @asynccontextmanager
    async def client(self, **connecting):
        options = {
            "cookie_jar": aiohttp.CookieJar(unsafe=True),
            "connector": aiohttp.TCPConnector(**connecting),
        }
        async with aiohttp.ClientSession(self.url, **options) as session:
            yield Client(session)


class Client:
    def __init__(self, session):
        self.session, self.csrf = session, ""

    async def call(self, method, path, headers=None, **options):
        """The response, with its `body`: parsed if it is JSON."""
        headers = {"X-CSRF-Token": self.csrf, **(headers or {})}
        async with self.session.request(method, path, headers=headers, **options) as response:
            is_json = response.content_type == "application/json"
            response.body = await (response.json() if is_json else response.read())
            return response

    async def get(self, path, **parameters):
        response = await self.call("GET", path, params=parameters)
        assert response.status == 200, response.body
        return response.body

    async def outcome(self, method, path, **options):
        """The code of the refusal, or else the status."""
        response = await self.call(method, path, **options)
        return response.body["error"] if response.status >= 400 else response.status

    async def log_in(self, name, password=PASSWORD):
        given = {"name": name, "password": password}
        response = await self.call("POST", "/api/session", json=given)
        self.csrf = response.body.get("csrf", "")
        return response

    async def until(self, holds, path, **parameters):
        async with asyncio.timeout(30):
            while not holds(body := await self.get(path, **parameters)):
                await asyncio.sleep(0.1)
        return body


def write_progress(data, name, now, **changes):
    """What `ccgd qualify` keeps of a test, and one file of evidence."""
    folder = data / "qualifications" / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "acta #1.html").write_text("<h1>Acta</h1>")
    title = {"es": "Activación rápida", "en": "Fast activation"}
    step = {"key": "a", "title": title, "state": "pass", "time": None, "detail": None}
    progress = {
        "version": 1,
        "id": name,
        "service": "srap",
        "subject": ODD,
        "rehearsal": False,
        "started": now.isoformat(),
        "updated": now.isoformat(),
        "state": "running",
        "verdict": None,
        "prompt": {"es": "Llame al operador", "en": "Phone the operator"},
        "steps": [*[step] * 29, step | {"state": "current"}],
        "files": ["acta #1.html"],
    }
    replace_file(folder / "progress.json", json.dumps(progress | changes).encode())
