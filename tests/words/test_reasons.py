"""Reasons in Spanish: new, read back, and known only by their English."""

import errno
import os
from typing import get_args, get_origin, get_type_hints

import orjson
import pytest

from ccgd.adapters.modbus.describe import describe
from ccgd.adapters.modbus.reasons import UnitUnreachable
from ccgd.adapters.tls import reason_of
from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.reasons.alarms import Refused
from ccgd.gateway.reasons.record import Losses
from ccgd.gateway.reasons.refusals import NotPredisposed, NotRoleHolder, TagOld
from ccgd.reason import Reason, Recorded, Told, Verbatim
from ccgd.signals import Signal
from ccgd.to_json import to_json
from ccgd.words import Phrase
from ccgd.words.foreign import literals_of, reason_classes, translated, translated_frame

SAMPLES = {Reason: TagOld(61.25, 30), Signal: Signal.SRAP_FAST, float: 1234.5, int: 2404}


def sample(hint):
    if get_origin(hint) is tuple:
        return (sample(get_args(hint)[0]), NotPredisposed() if Reason in get_args(hint) else "Q-2")
    return SAMPLES.get(next(iter(get_args(hint)), hint), "PV-Ñ.1")


def every_reason():
    for reason in reason_classes().values():
        if reason not in (Verbatim, Told, Recorded):
            hints = get_type_hints(reason)
            yield reason(*(sample(hints[name]) for name in hints if name != "english"))


def test_every_reason_reads_the_same_from_its_code_as_from_its_english():
    differing = {}
    for reason in every_reason():
        stored = orjson.loads(to_json(holder(reason).stored()))
        spanish = reason.say("es")
        assert Recorded(stored["reason"], stored["cause"]).say("es") == spanish
        assert stored["reason"] == reason.say("en") == str(reason)
        has_words = any(map(str.isalpha, "".join(literals_of(reason.english))))
        if has_words and translated(str(reason), "es") != spanish:
            differing[str(reason)] = translated(str(reason), "es"), spanish
    assert not differing, "\n".join(map(str, differing.values()))


def holder(reason):
    return ev.SiteRefused(reason=reason, by=None)


def test_nested_reasons_have_decimal_commas_and_the_signals_name():
    assert Refused(Signal.SRAP_FAST, "CECOEL", TagOld(61.25, 30)).say("es") == (
        "orden «SRAP rápida» de CECOEL rechazada: su marca de tiempo tiene 61,2 s de antigüedad,"
        " y el límite es de 30 s"
    )
    lost = Losses((NotPredisposed(),), 3)
    assert lost.say("es") == "la instalación no está predispuesta; y 3 más"


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        (
            "srap_fast from CECORE was refused: CECORE does not hold the role; CECOEL does",
            "orden «SRAP rápida» de CECORE rechazada: CECORE no tiene el rol; lo tiene CECOEL",
        ),
        (
            "p_limit: the plant forgot it: holding 10 holds 0064, not 0000",
            "p_limit: la instalación ha perdido el valor: holding 10 contiene 0064, y no 0000",
        ),
        (
            "the journal cannot be written: database or disk is full",
            "no se puede escribir en el diario: el disco está lleno",
        ),
        (
            "cannot read TLS key /k.pem: permission denied",
            "no se puede leer la clave TLS /k.pem: permiso denegado",
        ),
        ("[Errno 2] No such file or directory: 'a.csv'", None),
        ("something that nobody has worded", "something that nobody has worded"),
    ],
)
def test_text_with_no_code_is_recognised(english, spanish):
    spanish = spanish or "[Errno 2] no existe el fichero o la carpeta: 'a.csv'"
    assert ev.read_body("order_refused", {"reason": english}).reason.say("es") == spanish


def test_the_systems_errors_are_worded():
    error = OSError(errno.ECONNREFUSED, os.strerror(errno.ECONNREFUSED))
    reason = UnitUnreachable("10.0.0.7:502", reason_of(error))
    assert reason.say("es") == "no se puede conectar con 10.0.0.7:502: conexión rechazada"


def test_a_name_is_never_translated():
    reason = NotRoleHolder("connected", "ended")
    assert Verbatim(str(reason)).say("es") == "connected no tiene el rol; lo tiene ended"


@pytest.mark.parametrize("cause", [{"code": "of_a_later_release"}, {"code": "tag_old"}, "x", None])
def test_a_cause_that_cannot_be_worded_falls_back_on_its_english(cause):
    assert Recorded("the moon set", cause).say("es") == "the moon set"


def test_an_error_is_stored_in_both_languages():
    error = InputError(Phrase("gateway.not_in_test", name="PV-1"))
    read = ev.read_body("site_refused", holder(Told.of(error)).stored()).reason
    assert (str(read), read.say("es")) == (str(error), "PV-1 no está en modo de pruebas")


def test_a_decoded_frame():
    text = describe(bytes.fromhex("000100000003018302"), False, False)
    assert translated_frame(text, "en") == text
    spanish = "#1 unidad 1 excepción 2 (dirección no válida) a la función 3"
    assert translated_frame(text, "es") == spanish
