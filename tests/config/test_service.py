import json
import subprocess
import sys
from importlib.resources import files

import pytest

from tests.support.tools import need

UNIT = (files("ccgd.config") / "ccgd.service").read_text()


def analyze(*arguments):
    command = [need("systemd-analyze"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def values(key):
    lines = [line.partition("=") for line in UNIT.splitlines()]
    return [word for name, _, value in lines if name == key for word in value.split()]


def members(word):
    """A system call, or every one in a group."""
    if not word.startswith("@"):
        return {word}
    lines = map(str.strip, analyze("syscall-filter", word).stdout.splitlines()[1:])
    return {call for line in lines if line and line[0] != "#" for call in members(line)}


@pytest.fixture
def installed(tmp_path):
    """The unit, with a program that exists on this machine."""
    path = tmp_path / "ccgd.service"
    path.write_text(UNIT.replace("/opt/ccgd/bin/ccgd", f"{sys.executable} -m ccgd"))
    return path


def test_systemd_finds_nothing_to_say_of_the_unit(installed):
    result = analyze("verify", installed)
    assert result.returncode == 0
    # An unknown key is only a warning, and other units' warnings are not ours.
    assert "ccgd.service" not in result.stdout + result.stderr
    installed.write_text(installed.read_text().replace("WatchdogSec", "WatchdogSecs"))
    assert "ccgd.service" in analyze("verify", installed).stderr


def test_the_hardening_is_tight_and_leaves_what_the_gateway_needs(installed):
    result = analyze("security", "--offline=true", "--threshold=25", "--json=short", installed)
    assert result.returncode == 0
    closed = {each["json_field"]: each["set"] for each in json.loads(result.stdout)}
    assert closed["CapabilityBoundingSet_CAP_SYS_TIME"]
    assert not any(closed[name] for name in ("ProtectClock", "PrivateDevices", "PrivateNetwork"))
    allowed = {call for word in values("SystemCallFilter") for call in members(word)}
    assert {"adjtimex", "clock_adjtime", "setpriority", "prlimit64", "ioctl"} <= allowed
    assert not {"settimeofday", "clock_settime"} & allowed
