import subprocess

import pytest
from pydantic import ValidationError
from structlog.testing import capture_logs

from ccgd.gateway.site.mqtt import MqttSettings
from tests.support.certificates import Authority
from tests.support.mosquitto import Mosquitto
from tests.support.tools import need, until


def tls_guard(tls, *more):
    lines = [f"cafile {tls.ca}", f"certfile {tls.certificate}", f"keyfile {tls.key}", *more]
    return "\n".join(["allow_anonymous true", *lines])


async def first_report(played, port, **settings):
    played.reports.clear()
    async with played.publishing(port, **settings):
        return (await until(lambda: played.reports))[0]


async def test_a_password_is_read_at_each_try_and_never_logged(played, tmp_path, monkeypatch):
    users, secret = tmp_path / "users", tmp_path / "secret"
    subprocess.run([need("mosquitto_passwd"), "-b", "-c", users, "ccgd", "señal-1"], check=True)
    secret.write_text("señal-0\r\n")
    async with Mosquitto(tmp_path, f"password_file {users}") as broker:
        port = broker.guarded_port
        with capture_logs() as logs:
            async with played.publishing(port, username="ccgd", password={"file": secret}):
                assert "not authorized" in await until(played.problem)
                secret.write_text("señal-1\r\n")
                await until(lambda: not played.problem())
        assert logs and "señal" not in str([logs, played.reports])
        login = {"username": "ccgd", "password": {"env": "BROKER_PASSWORD"}}
        assert "BROKER_PASSWORD is not set" in await first_report(played, port, **login)
        monkeypatch.setenv("BROKER_PASSWORD", "señal-1")
        assert await first_report(played, port, **login) is None


async def test_the_broker_s_certificate_is_checked(played, tmp_path):
    authority, other = Authority(tmp_path), Authority(tmp_path, "other")
    async with Mosquitto(tmp_path, tls_guard(authority.issue("broker", ["127.0.0.1"]))) as broker:
        port, trusting = broker.guarded_port, {"ca": authority.path}
        assert await first_report(played, port, tls=trusting) is None
        for settings in (
            {"tls": {"ca": other.path}},
            {"tls": {}},
            {"tls": trusting, "host": "localhost"},
        ):
            assert "certificate refused" in await first_report(played, port, **settings)
        assert "gone.pem" in await first_report(played, port, tls={"ca": tmp_path / "gone.pem"})


async def test_a_client_certificate_is_presented(played, tmp_path):
    authority = Authority(tmp_path)
    guard = tls_guard(authority.issue("broker"), "require_certificate true")
    ours = authority.issue("gateway").model_dump(exclude={"peer_name"})
    async with Mosquitto(tmp_path, guard) as broker:
        assert await first_report(played, broker.guarded_port, tls=ours) is None
        for tls in ({"ca": authority.path}, None):
            assert "hung up on us" in await first_report(played, broker.guarded_port, tls=tls)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"host": "mqtt://broker"}, "a host name alone"),
        ({"host": "broker:1883"}, "has a port in it"),
        ({"prefix": "a/#"}, "cannot hold"),
        ({"prefix": "$SYS"}, "cannot begin"),
        ({"password": {"env": "X"}}, "needs a username"),
        ({"tls": {"certificate": "c.pem"}}, "needs certificate, key and ca"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, words):
    with pytest.raises(ValidationError, match=words):
        MqttSettings(**{"host": "broker"} | settings)


def test_the_default_port_follows_tls():
    assert MqttSettings(host="broker").place == "broker:1883"
    assert MqttSettings(host="broker", tls={}).place == "broker:8883"
