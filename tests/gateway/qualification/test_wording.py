import re
from pathlib import Path
from string import Formatter

from ccgd.gateway import qualification
from ccgd.gateway.qualification.plan import file_name
from ccgd.gateway.qualification.wording import Text, phrases
from tests.support.journals import NOON_US


def test_both_languages_take_the_same_values():
    for key, pair in phrases().items():
        english, spanish = ({field for _, field, *_ in Formatter().parse(p) if field} for p in pair)
        assert english == spanish, key


def test_every_phrase_that_the_code_names_exists():
    code = "".join(path.read_text() for path in Path(qualification.__file__).parent.rglob("*.py"))
    named = set(re.findall(r'Text\(\s*"(\w+)"', code))
    assert len(named) > 100
    assert named - phrases().keys() == set()


def test_a_name_with_braces_stays_as_it_is():
    assert Text("received", centre="{x} <b>").say("es") == "Recibida de {x} <b>."


def test_any_name_makes_a_safe_file_name():
    assert file_name("srap", "../<b>=Ñ/#", time_us=NOON_US) == "srap-b-N-20260331-120000"
