import json
import stat

import pytest
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.console.users import password_holds, read_users
from tests.support.sites import example_with, write_site

PASSWORD = "contraseña larga"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "users.json"


@pytest.fixture
def user(tmp_path):
    site = write_site(tmp_path, example_with())

    def run(command, *arguments, typed=f"{PASSWORD}\n"):
        words = ["user", command, str(site), *arguments]
        return CliRunner().invoke(build("user"), words, input=typed, catch_exceptions=False).stdout

    return run


def test_users_are_added_changed_listed_and_removed(user, path):
    assert "asks everyone to log in" in user("add", "Ana Peña", "--role", "operator")
    user("add", "[b]<b>=1+1/#")
    assert user("list") == "viewer    [b]<b>=1+1/#\noperator  Ana Peña\n"
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert json.loads(path.read_text())["users"][0]["hash"].startswith("$argon2id$")

    user("password", "ANA PEÑA", typed="otra contraseña\n")
    user("role", "ana peña", "viewer")
    ana = read_users(path)["ana peña"]
    assert (ana.name, ana.role) == ("Ana Peña", "viewer")
    assert password_holds(ana, "otra contraseña") and not password_holds(ana, PASSWORD)

    user("remove", "Ana Peña")
    assert "open to anyone on this machine" in user("remove", "[b]<b>=1+1/#")


@pytest.mark.parametrize("typed", [f"\ufeff{PASSWORD}\r\n", "contrasen\u0303a larga"])
def test_a_password_is_the_same_however_it_was_saved(user, path, typed):
    user("add", "ana", typed=typed)
    assert password_holds(read_users(path)["ana"], PASSWORD)


@pytest.mark.parametrize(
    ("arguments", "typed", "words"),
    [
        (("add", "ANA"), PASSWORD, "'ana' exists already"),
        (("add", "luis"), "corta", "12 to 1000 characters"),
        (("add", "luis"), PASSWORD.encode("utf-16"), "must be UTF-8"),
        (("add", "lu\x1bis"), PASSWORD, "printable"),
        (("remove", "luis"), "", "no user 'luis'"),
    ],
)
def test_a_mistake_changes_nothing(user, path, arguments, typed, words):
    user("add", "ana")
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        user(*arguments, typed=typed)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "words"), [('{"version": 2}', "upgrade ccgd"), ("[]", "damaged"), ("", "damaged")]
)
def test_a_file_that_cannot_be_read_is_never_overwritten(user, path, text, words):
    path.parent.mkdir()
    path.write_text(text)
    with pytest.raises(InputError, match=words):
        user("add", "ana")
    assert path.read_text() == text
