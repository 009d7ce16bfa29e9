import pytest
from pydantic import TypeAdapter, ValidationError

from ccgd.adapters.host import Host

check = TypeAdapter(Host).validate_python


@pytest.mark.parametrize(
    "host",
    ["127.0.0.1", "0.0.0.0", "::", "fe80::1%eth0", "localhost", "ppc_1.peña.example.", "3com"],
)
def test_addresses_and_names_stay_as_they_are(host):
    assert check(host) == host


def test_zeros_that_change_nothing_are_dropped():
    assert check("127.000.001.007") == "127.0.1.7"


@pytest.mark.parametrize(
    ("host", "cause"),
    [
        ("127.000.000.010", "octal; write 127.0.0.10"),
        ("127100100101", "Excel"),
        ("1,271E+11", "Excel"),
        ("127.0.0.256", "up to 255"),
        ("127.0.0.1:502", "has a port"),
        ("tcp://127.0.0.1", "not a URL"),
        *((host, "neither") for host in ("127.0.1", "0x7f.1", "127.0.0.1O", "a b", "127,0,0,1")),
    ],
)
def test_what_would_reach_another_machine_or_none_is_refused(host, cause):
    with pytest.raises(ValidationError, match=cause):
        check(host)
