from ccgd.gateway.qualification.plan import file_name
from ccgd.words import Phrase
from tests.support.journals import NOON_US


def test_a_name_with_braces_stays_as_it_is():
    assert Phrase("received", centre="{x} <b>").say("es") == "Recibida de {x} <b>."


def test_any_name_makes_a_safe_file_name():
    assert file_name("srap", "../<b>=Ñ/#", time_us=NOON_US) == "srap-b-N-20260331-120000"
