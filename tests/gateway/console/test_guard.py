"""Logins, roles, tokens and TLS, against a real gateway."""

import asyncio
import ssl
from datetime import UTC, datetime, timedelta

import aiohttp
import pytest

from ccgd.gateway.console.guard import Needs
from ccgd.gateway.console.server import Server
from ccgd.gateway.site.console import ConsoleSettings
from tests.support.certificates import Authority
from tests.support.console import ODD, PASSWORD, ConsoleRig
from tests.support.sites import example_with, mistakes_in
from tests.support.tools import ccgd

TOKEN = "a-token-of-enough-length"
TEST = {"plant": ODD, "minutes": 5}


async def test_logins_and_tls(tmp_path_factory):
    """Side by side, since each mostly waits for its own gateway."""
    async with asyncio.TaskGroup() as group:
        group.create_task(
            only_a_logged_in_operator_acts_and_is_journalled(tmp_path_factory.mktemp("guard"))
        )
        group.create_task(
            with_tls_and_users_it_waits_for_both_and_takes_a_token(tmp_path_factory.mktemp("guard"))
        )


async def only_a_logged_in_operator_acts_and_is_journalled(tmp_path):
    async with ConsoleRig(tmp_path) as rig, rig.client() as api:
        await rig.odd_plant(voltage={"provision": "fixed"})
        await rig.start()
        await api.until(lambda plants: plants[0]["up"], "/api/plants")
        command = ("user", "add", rig.path, "Íñigo", "--role", "operator")
        added = await asyncio.to_thread(ccgd, *command, input=f"{PASSWORD}\n")
        assert added.returncode == 0, added.stderr
        rig.add_user("visita", "viewer")

        assert await api.outcome("GET", "/api/plants") == "login_needed"
        assert await api.outcome("POST", "/api/test-mode", json=TEST) == "login_needed"
        assert await api.outcome("GET", "/healthz") == await api.outcome("GET", "/metrics") == 200
        rig.add_user("sala", "display")
        assert "Max-Age" in (await api.log_in("sala")).headers["Set-Cookie"]
        assert await api.outcome("GET", "/api/plants") == 200
        assert await api.outcome("GET", "/api/events") == "display_only"
        assert await api.outcome("POST", "/api/test-mode", json=TEST) == "forbidden"
        assert "Max-Age" not in (await api.log_in("visita")).headers["Set-Cookie"]
        assert await api.outcome("GET", "/api/plants") == 200
        assert await api.outcome("POST", "/api/test-mode", json=TEST) == "forbidden"

        cookie = (await api.log_in("íñigo")).headers["Set-Cookie"]
        assert "HttpOnly" in cookie and "SameSite=Strict" in cookie
        for headers in ({"X-CSRF-Token": "guess"}, {"Origin": "http://127.0.0.1:1"}):
            assert await api.outcome("POST", "/api/test-mode", json=TEST, headers=headers) == "csrf"
        assert await api.outcome("POST", "/api/test-mode", data=TEST) == "invalid"
        assert await rig.events("order_received") == []

        assert await api.outcome("POST", "/api/test-mode", json=TEST) == 200
        alarms = {"alarms": [f"test_mode:{ODD}", "plant_link:long gone"]}
        seen = await api.call("POST", "/api/acknowledge", json=alarms)
        assert seen.body == {"acknowledged": [f"test_mode:{ODD}"]}
        assert await api.outcome("DELETE", "/api/test-mode", json={"plant": ODD}) == 200
        later = datetime.now(UTC) + timedelta(hours=2)
        fixed = {"plant": ODD, "kv": 221.5, "effective": later.isoformat()}
        assert await api.outcome("POST", "/api/fixed-setpoint", json=fixed | {"kv": 5}) == "refused"
        assert await api.outcome("POST", "/api/fixed-setpoint", json=fixed) == 200
        (waiting,) = (await api.get("/api/status"))["fixed_setpoints"]
        assert datetime.fromisoformat(waiting["effective"]) == later
        assert await api.outcome("DELETE", "/api/fixed-setpoint", json={"plant": ODD}) == 200
        assert await api.outcome("DELETE", "/api/session", json={}) == 200
        headers = {"Cookie": cookie.partition(";")[0]}
        assert await api.outcome("GET", "/api/plants", headers=headers) == "login_needed"

        events = [e for e in await rig.events() if e.get("by") == "Íñigo" and "order" not in e]
        assert [event.get("topic", event["kind"]) for event in events] == [
            *("login", "test_mode_began", "alarm_acknowledged", "test_mode_ended"),
            *("fixed_setpoint_entered", "fixed_setpoint_closed", "logout"),
        ]

        await api.log_in("visita")
        rig.add_user("visita", "viewer", password="another password")
        assert await api.outcome("GET", "/api/plants") == "login_needed"

        attempts = await asyncio.gather(*(api.log_in("Íñigo", "wrong") for _ in range(8)))
        assert sorted(attempt.status for attempt in attempts) == [401] * 5 + [429] * 3
        assert [note["topic"] for note in await rig.events("note")].count("login_failed") == 5

        (rig.data / "users.json").write_text("")
        assert await api.outcome("GET", "/api/plants") == "closed"
        assert "is damaged" in (await rig.alarm("console"))["message"]


async def with_tls_and_users_it_waits_for_both_and_takes_a_token(tmp_path):
    authority = Authority(tmp_path)
    (tmp_path / "token").write_text(f"{TOKEN}\r\n")
    tls = {"certificate": "console.pem", "key": "console.key"}
    trusting = ssl.create_default_context(cafile=authority.path)
    rig = ConsoleRig(tmp_path, tls=tls, users="people.json", token={"file": "token"})
    async with rig, rig.client(ssl=trusting) as api:
        await rig.start()
        assert "cannot read TLS certificate" in (await rig.alarm("console"))["message"]
        with pytest.raises(aiohttp.ClientConnectionError):
            await api.get("/healthz")

        authority.issue("console")
        async with asyncio.timeout(20):
            while "no users" not in (await rig.alarm("console"))["message"]:
                await asyncio.sleep(0.1)
        assert await api.outcome("GET", "/api/plants") == "closed"

        rig.add_user("ana", path=tmp_path / "people.json")
        assert await api.outcome("GET", "/healthz") == 200
        bearer = {"Authorization": f"Bearer {TOKEN}"}
        for path in ("/metrics", "/api/plants"):
            assert await api.outcome("GET", path, headers=bearer) == 200
            for headers in ({}, {"Authorization": "Bearer wrong"}):
                assert await api.outcome("GET", path, headers=headers) == "login_needed"
        acting = await api.outcome("POST", "/api/test-mode", json=TEST, headers=bearer)
        assert acting == "login_needed"
        assert "Secure" in (await api.log_in("ana")).headers["Set-Cookie"]
        await rig.alarm("console", stands=False)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("host: 0.0.0.0", "give tls and users"),
        ("host: sala.example, users: u.json", "give tls,"),
        ("host: '::', tls: {certificate: c, key: k}", "give users,"),
        ("names: ['https://sala.example']", "bare names"),
    ],
)
def test_a_site_cannot_open_it_beyond_loopback(tmp_path, keys, words):
    text = example_with(("console: {host: 127.0.0.1", f"console: {{{keys}"))
    assert words in str(mistakes_in(tmp_path, text))


def test_only_these_routes_change_anything_or_need_no_login(tmp_path):
    routes = Server(tmp_path, ConsoleSettings()).routes()
    assert {(path, needs) for method, path, needs, _ in routes if method != "GET"} == {
        ("/api/session", Needs.NOTHING),
        ("/api/acknowledge", Needs.OPERATOR),
        ("/api/shelf", Needs.OPERATOR),
        ("/api/standing", Needs.OPERATOR),
        ("/api/declaration", Needs.OPERATOR),
        ("/api/call", Needs.OPERATOR),
        ("/api/resolve", Needs.OPERATOR),
        ("/api/test-mode", Needs.OPERATOR),
        ("/api/fixed-setpoint", Needs.OPERATOR),
    }
    unguarded = {path for _, path, needs, _ in routes if needs is Needs.NOTHING}
    health = {"/healthz", "/healthz/active", "/healthz/lease"}
    assert unguarded == {*health, "/api/session", "/{page:.*}"}
