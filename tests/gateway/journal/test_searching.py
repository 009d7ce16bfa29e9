"""A search finds what a reader sees, in either language."""

from contextlib import closing

import pytest

from ccgd.gateway import events as ev
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.reasons.alarms import Refused
from ccgd.gateway.reasons.refusals import NotPredisposed, NotRoleHolder
from ccgd.reason import Told
from ccgd.signals import Signal
from tests.support.journals import open_journal

REFUSED = Refused(Signal.SRAP_FAST, "CECORE", NotRoleHolder("CECORE", "CECOEL"))
EVENTS = [
    ("order_refused", "PV-1", {"reason": str(NotPredisposed()), "cause": NotPredisposed().coded()}),
    (
        "alarm_raised",
        "PV-1",
        ev.AlarmRaised("order_refused:PV-1", "order_refused", REFUSED).stored(),
    ),
    ("plant_link", "Almería", {"up": False, "detail": "cannot reach a:502: connection refused"}),
    ("order_received", "PV-2", {"signal": "srap_fast", "value": 1}),
    (
        "site_refused",
        None,
        ev.SiteRefused(reason=Told("is missing", "falta algo"), by=None).stored(),
    ),
    ("alarm_shelved", "PV-2", {"alarm": "x", "by": "Ana", "reason": "timed out"}),
]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    with closing(open_journal(folder)) as journal:
        for time_us, (kind, plant, fields) in enumerate(EVENTS, 1):
            journal.append(kind, plant, fields, time_us)
    return folder


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("rechazada", [1, 2, 3, 5]),
        ("ORDEN RECHAZADA", [1]),
        ("no está predispuesta", [1]),
        ("no esta predispuesta", [1]),
        ("CECORE no tiene el rol", [2]),
        ("CECOEL no tiene el rol", []),
        ("conexion rechazada", [3]),
        ("almeria", [3]),
        ("rapida", [2, 4]),
        ("falta algo", [5]),
        ("order refused", [1]),
        ("not predisposed", [1]),
        ("tiempo de espera", []),
        ("á", [1, 2, 3, 4, 5, 6]),
    ],
)
def test_a_search(data, text, found):
    assert [event.seq for event in read_events(data, text=text)] == found
