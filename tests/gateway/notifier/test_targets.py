"""A URL in the site: how it is given, tried, and kept out of everything else."""

import json

import pytest
import requests

from ccgd.errors import InputError
from ccgd.gateway.notifier import sending
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.site.loading import load_site, salvage_notify
from ccgd.gateway.site.notify import NotifyTarget
from tests.support.notified import Mailbox, Webhook
from tests.support.tools import HOST, free_port

URL = f"json://user:s3cret@{HOST}:9/t0ken"
SITE = """name: Levante
centres: [{name: CECOEL, iec104: {port: 2404}}]
plants:
  - {name: PV-1, owner: Sol, base_address: 1000, max_power_mw: 5,
     modbus: {host: 127.0.0.1, profile: generic-modbus}}
"""
MESSAGE = sending.Message("Título", "Año <b>1</b> & más\nsegunda línea", 1)


def write(folder, text):
    (folder / "site.yaml").write_text(SITE + text)
    return folder / "site.yaml"


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (f"notify: {URL}", "must be a list"),
        (f"notify: {{url: '{URL}'}}", "must be a list"),
        (f"notify: [{{{URL}}}]", "not one of its keys"),
        (f"notify: [{{url: {URL}?to=a,s3cret:t0ken}}]", "not one of its keys"),
        (f"notify: [{{ulr: '{URL}'}}]", "url"),
        ("notify: [{url: 's3cret@host/t0ken'}]", "must be an Apprise URL"),
        (f"notify: [{{url: ['{URL}']}}]", "notify"),
        (f"notify: [{{url: {{file: '{URL}'}}}}]", "a URL goes straight after"),
        (f"notify: [{{env: '{URL}'}}]", "a URL goes straight after"),
        (f"notify: [{{url: '{URL}', priority: '{URL}'}}]", "a URL goes straight after"),
        (f"notify: [{{url: '{URL}', env: X}}]", "one of url, file and env"),
        (f"notify: [{{url: '{URL}', plants: [PV1]}}]", "did you mean 'PV-1'"),
        (f"notify: [{{url: '{URL}', owners: [sol]}}]", "did you mean 'Sol'"),
        (f"notify: [{{url: '{URL}', heartbeat_s: 60, priority: 2}}]", "gets no alarms"),
        (f"notify: [{{url: '{URL}', name: a}}, {{env: X, name: a}}]", "another target"),
        (f"notify: [{{url: '{URL}]", "not valid YAML"),
    ],
)
def test_a_mistake_is_told_without_the_url(tmp_path, given, complaint):
    with pytest.raises(InputError, match=complaint) as caught:
        load_site(write(tmp_path, given))
    told = caught.value.say("en") + caught.value.say("es")
    assert "site.yaml:6" in told and "s3cret" not in told and "t0ken" not in told


def test_no_copy_of_the_settings_has_a_url_and_a_sandbox_notifies_nobody(tmp_path):
    given = f"notify:\n  - {URL}\n  - url: {{env: ON_CALL}}\n  - {{file: url.txt}}\n"
    site = load_site(write(tmp_path, given))
    assert site.notify[0].revealed() == {"url": URL}
    assert site.notify[2].source.file == tmp_path / "url.txt"
    assert "s3cret" not in f"{site!r}{site.model_dump()}{site.model_dump_json()}"
    assert json.loads(site.model_dump_json())["notify"][1]["url"]["env"] == "ON_CALL"
    assert private_copy(site, tmp_path / "copy").notify == ()


@pytest.mark.parametrize("mistake", ["mqtt: 7\n", "rules: {\n"])
def test_the_targets_are_found_in_a_site_that_cannot_run(tmp_path, mistake):
    path = write(tmp_path, f"notify:\n# on call\n- url: {URL}\n\n  plants: [PV-1]\n{mistake}")
    assert [each.revealed() for each in salvage_notify(path)] == [{"url": URL, "plants": ["PV-1"]}]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
async def test_a_url_in_a_file_as_editors_save_it(tmp_path, encoding):
    async with Webhook() as hook:
        (tmp_path / "url").write_bytes(f" {hook.url()} \r\n\r\n".encode(encoding))
        assert await sending.attempt(NotifyTarget(file=tmp_path / "url"), MESSAGE) is None
    assert hook.heard == [f"{MESSAGE.title}\n{MESSAGE.body}"]


async def test_an_email_keeps_its_accents_and_a_name_is_never_markup(monkeypatch):
    async with Mailbox() as mailbox:
        monkeypatch.setenv("ON_CALL", mailbox.url())
        assert await sending.attempt(NotifyTarget(env="ON_CALL"), MESSAGE) is None
    assert mailbox.about("Título\n", "Año <b>1</b> & más", "segunda línea")
    assert "<b>" not in "".join(mailbox.html)


@pytest.mark.parametrize(("query", "waited_s"), [("", 25), ("?rto=9", 9)])
async def test_a_slow_service_is_waited_for(monkeypatch, query, waited_s):
    limits, post = [], requests.Session.request

    def request(*arguments, **options):
        limits.append(options["timeout"][1])
        return post(*arguments, **options)

    monkeypatch.setattr(requests.Session, "request", request)
    async with Webhook() as hook:
        assert await sending.attempt(NotifyTarget(url=hook.url(query)), MESSAGE) is None
    assert limits == [waited_s]


async def test_each_failure_has_its_cause():
    async with Webhook(401) as hook, Mailbox() as mailbox:
        causes = {
            hook.url("t0ken"): "it answered with HTTP status 401",
            mailbox.url().replace("mailto:", "mailtos:"): "TLS failed",
            f"json://{HOST}:{free_port()}/t0ken": "it refused the connection",
            mailbox.url("nobody@example.org"): "it refused the sender or a recipient",
            mailbox.url().replace("//", "//u:s3cret@"): "it refused the user or the password",
            "pigeon://t0ken": "Apprise cannot use its URL",
            hook.url().replace("json:", "http:"): "json in place of http",
            "hidden://": "only in the site file",
        }
        for url, cause in causes.items():
            assert cause in str(await sending.attempt(NotifyTarget(url=url), MESSAGE)), url
    assert "UNSET_URL is not set" in str(await sending.attempt(NotifyTarget(env="UNSET_URL"), None))
