import errno
import os
import resource
import shutil
import socket
import time
from datetime import UTC, datetime, timedelta

import pytest

from ccgd.adapters.clock import ClockSettings, ClockState
from ccgd.adapters.clock import reasons as why
from ccgd.gateway.diagnosis import machine
from ccgd.gateway.diagnosis.certificates import check_certificates
from ccgd.gateway.diagnosis.clock import check_clock
from ccgd.gateway.diagnosis.ports import check_ports
from ccgd.gateway.site.console import ConsoleSettings
from ccgd.gateway.site.model import Site
from tests.support.certificates import Authority
from tests.support.tools import HOST, free_port

NO_CHRONY = why.ChronyDoesNotAnswer(why.KernelSynchronised())


def site_with(**listener):
    return Site(name="S", centres=[{"name": "CECOEL", "iec104": {"port": 2404} | listener}])


def troubles(findings):
    assert all(bool(finding.fix) == (finding.severity != "ok") for finding in findings)
    return " ".join(f"{f.severity}: {f.text}" for f in findings if f.severity != "ok")


@pytest.mark.parametrize(
    ("state", "severity", "fix"),
    [
        (("gps", 0.01, True, why.ChronyFollows("PPS")), "ok", ""),
        (("gps", 0.5, True, why.FollowsGpsServer("192.0.2.1")), "ok", ""),
        (("gps", 50, True, why.FollowsGpsServer("192.0.2.1")), "WRONG", "network path"),
        (("ntp", 2, True, why.ChronyFollows("192.0.2.1")), "warning", "gps_servers"),
        (("ntp", 2, True, why.FollowsAnotherServer("192.0.2.1")), "warning", "prefer"),
        (("ntp", 2, True, why.GpsServerNotAtStratumOne("192.0.2.1", 2)), "warning", "antenna"),
        (("ptp", 0.01, True, why.ChronyFollows("PHC0")), "warning", "grandmaster"),
        (("kernel", 0.01, True, why.ChronyFollows("SHM1")), "warning", "gps_refids"),
        (("kernel", None, True, why.SentencesAlone("NMEA")), "WRONG", "PPS signal"),
        (("kernel", 2, True, why.KernelSynchronised()), "warning", "chrony_port"),
        (("kernel", 2, True, NO_CHRONY), "warning", "start chrony"),
        (("none", None, False, NO_CHRONY), "WRONG", "start chrony"),
        (("none", None, False, why.PulsesWithNoSeconds("PPS")), "WRONG", "source of seconds"),
        (("none", None, False, why.ReceiverHasNoFix()), "WRONG", "antenna"),
        (("none", 250, False, why.ClockNotCorrected("PPS")), "WRONG", "makestep"),
    ],
)
def test_the_clock_s_advice_fits_its_trouble(state, severity, fix):
    finding = check_clock(ClockState(*state), ClockSettings())
    assert finding.severity == severity
    assert fix in finding.fix


def test_the_disk_is_tried_without_leaving_anything(tmp_path):
    findings = machine.check_disk(tmp_path / "not" / "yet")
    assert f"free in {tmp_path}" in findings[0].text
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "file").touch()
    assert "WRONG: cannot write" in troubles(machine.check_disk(tmp_path / "file"))


def test_a_full_slow_or_volatile_disk_is_wrong(tmp_path, monkeypatch):
    full = shutil.disk_usage(tmp_path)._replace(free=10**8)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    monkeypatch.setattr(os, "fsync", lambda _: time.sleep(0.003))
    monkeypatch.setattr(machine, "SLOW_SYNC_MS", 2)
    monkeypatch.setattr(machine, "_MOUNTS", tmp_path / "mounts")
    (tmp_path / "mounts").write_text(f"sda / ext4 rw\nnone {tmp_path.resolve()} tmpfs rw\n")
    found = troubles(machine.check_disk(tmp_path / "data"))
    for words in ("WRONG: only 0.1 GB", "WRONG: a durable write", "a reboot loses"):
        assert words in found


@pytest.mark.parametrize(("hard", "severity"), [(100, "WRONG"), (4096, "ok")])
def test_the_hard_limit_on_open_files_is_what_counts(monkeypatch, hard, severity):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (50, hard))
    assert machine.check_descriptors(site_with()).severity == severity


async def test_a_port_in_use_is_wrong_unless_our_gateway_holds_it():
    port = free_port()
    site = site_with(port=port)
    assert not troubles(await check_ports(site, set()))
    with socket.create_server((HOST, port)):
        assert "already in use" in troubles(await check_ports(site, set()))
        assert not troubles(await check_ports(site, {(HOST, port)}))


async def test_a_low_port_is_left_to_the_unit_unless_it_is_taken(monkeypatch):
    def forbidden(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    free = free_port()
    with socket.create_server((HOST, 0)) as taken:
        monkeypatch.setattr(socket.socket, "bind", forbidden)
        (finding,) = await check_ports(site_with(port=free), set())
        assert (finding.severity, "unit grants" in finding.fix) == ("warning", True)
        (finding,) = await check_ports(site_with(port=taken.getsockname()[1]), set())
        assert finding.severity == "WRONG"


@pytest.mark.parametrize(
    ("days_on", "words"),
    [
        (0, "warning: {}/ca.pem expires"),
        (40, "WRONG: {}/ca.pem expired"),
        (75, "warning: {}/gateway.pem expires"),
        (100, "WRONG: {}/gateway.pem expired"),
        (-5, "WRONG: {}/gateway.pem is not valid until"),
    ],
)
def test_certificates_are_judged_by_date(tmp_path, days_on, words):
    site = site_with(tls=Authority(tmp_path).issue("gateway", days=90))
    found = troubles(check_certificates(site, datetime.now(UTC) + timedelta(days=days_on)))
    assert words.format(tmp_path) in found
    assert ("gateway.pem" in found) == ("gateway.pem" in words)


def test_the_consoles_certificate_is_judged_too(tmp_path):
    tls = Authority(tmp_path).issue("console", days=20)
    console = ConsoleSettings(tls={"certificate": tls.certificate, "key": tls.key})
    site = site_with().model_copy(update={"console": console})
    assert troubles(check_certificates(site, datetime.now(UTC))).count("console.pem expires") == 1


def test_a_missing_or_mismatched_key_names_who_uses_it(tmp_path):
    authority = Authority(tmp_path)
    for key, words in [
        (authority.issue("other").key, "belong together"),
        (tmp_path / "no", "read"),
    ]:
        site = site_with(tls=authority.issue("gateway", key=key))
        found = troubles(check_certificates(site, datetime.now(UTC)))
        assert found.startswith("WRONG: CECOEL") and words in found
