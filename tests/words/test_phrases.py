import pickle
import subprocess
import sys

import pytest

from ccgd.errors import InputError
from ccgd.gateway.site.loading import load_site
from ccgd.tables import Column, Kind, read_table
from ccgd.verdict import Verdict
from ccgd.words import Phrase, joined, language, say, set_language, topics
from ccgd.words.phrase import filled
from tests.support.journals import NOON_US


@pytest.fixture
def locale(monkeypatch):
    def choose(**variables):
        for name in ("CCGD_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
            monkeypatch.setenv(name, variables.get(name, ""))

    return choose


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, "en"),
        ({"LANG": "C.UTF-8"}, "en"),
        ({"LANG": "es_ES.UTF-8"}, "es"),
        ({"LANG": "es"}, "es"),
        ({"LANG": "et_EE"}, "en"),
        ({"LANG": "es_ES", "LC_MESSAGES": "en_GB"}, "en"),
        ({"LC_ALL": "es_MX", "LC_MESSAGES": "en_GB"}, "es"),
        ({"LC_ALL": "C", "LANG": "es_ES"}, "en"),
        ({"CCGD_LANG": "en", "LC_ALL": "es_ES"}, "en"),
    ],
)
def test_the_first_variable_that_is_set_decides(locale, variables, expected):
    locale(**variables)
    assert language() == expected


def test_a_child_speaks_its_parents_language_and_the_core_loads_no_words(locale):
    locale(LANG="en_GB")
    set_language("es")
    assert say("common.yes") == "sí"
    script = (
        "import ccgd.gateway.core.machine; from ccgd.words import say, topics;"
        "print(topics.entries.cache_info().currsize, ascii(say('common.yes')))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0 's\\xed'\n"


@pytest.mark.parametrize(
    ("template", "value", "english", "spanish"),
    [
        ("{x}", 2404, "2404", "2404"),
        ("{x:,}", 1048576, "1,048,576", "1.048.576"),
        ("{x}", 1234.5678, "1,234.568", "1.234,568"),
        ("{x:+.1f}", 0.25, "+0.2", "+0,2"),
        ("{x}", "1.5 {y} <b>", "1.5 {y} <b>", "1.5 {y} <b>"),
        ("{x:and}", ("P", "Q", "intensidad"), "P and Q and intensidad", "P, Q e intensidad"),
        ("{x:or}", ("1", "8"), "1 or 8", "1 u 8"),
        ("{x:@signal}", "of_the_site", "of_the_site", "of_the_site"),
        ("{x_us}", NOON_US, "2026-03-31 12:00 CEST", "31/03/2026 12:00 CEST"),
    ],
)
def test_values_are_written_as_each_language_does(template, value, english, spanish):
    values = {"x": value, "x_us": value}
    assert (filled(template, values, "en"), filled(template, values, "es")) == (english, spanish)


def test_an_error_crosses_processes_unworded():
    error = InputError(joined([Phrase("tables.empty", source="a.csv"), "b"], "lines"))
    assert pickle.loads(pickle.dumps(error)).say("es") == "a.csv: el fichero está vacío\nb"


def test_a_catalogue_that_cannot_be_read_still_leaves_the_facts(monkeypatch):
    def fail(topic):
        raise OSError(24, "Too many open files")

    monkeypatch.setattr(topics, "entries", fail)
    assert str(Phrase("journal.disk_low", mb=500)) == "disk_low (500)"


def test_a_sites_mistakes_in_spanish(tmp_path):
    path = tmp_path / "site.yaml"
    path.write_text(
        "name: x\ncentres: [{name: C, iec104: {port: 70000}}]\nplants:\n"
        "  - {name: P, base_adress: 1, max_power_mw: mucho, modbus: {host: 'a:1', profile: x}}\n"
    )
    with pytest.raises(InputError) as raised:
        load_site(path)
    causes = [line.split(": ", 2)[-1] for line in raised.value.say("es").splitlines()]
    assert causes == [
        "debe ser como mucho 65535, no 70000",
        "no se reconoce la clave 'base_adress'; ¿quería decir 'base_address'?",
        "debe ser un número, no 'mucho'",
        "'a:1' incluye un puerto; indíquelo en `port`",
        f"4 errores en {path}",
    ]


def test_a_tables_mistake_in_spanish(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("p;q\n1;2\n3;mucho\n")
    with pytest.raises(InputError) as raised:
        read_table(path, [Column("p", Kind.NUMBER), Column("q", Kind.NUMBER)])
    assert raised.value.say("es") == f"{path}, fila 3, columna 'q': 'mucho' no es un número"


def test_a_verdict_is_said_and_not_taken_for_a_key(locale):
    locale(LANG="es_ES")
    assert [say(Verdict.NOT_SHOWN), say(Verdict.PASS)] == ["No demostrado", "Cumple"]
