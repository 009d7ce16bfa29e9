import pytest
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from tests.support.simulated import example_document, with_pps, write_site


@pytest.mark.parametrize(
    ("command", "options", "told"),
    [
        ("qualify srap", "--by Ana", "say which to test with --plant"),
        ("qualify srap", "--plant PV-ALMANZA --rehearse", "PV-ALMANSA"),
        ("qualify srap", "--plant PV-ALMANSA", "needs your name"),
        ("qualify srap", "--plant PV-ALMANSA --by Ana", "no gateway is running"),
        ("qualify srap", "--fault no-gps", "only for a rehearsal"),
        ("qualify srap", "--rehearse --fault overshoot", "no step that this would fail"),
        ("qualify voltage", "--plant PV-ALMANSA --rehearse", "follows the PPS"),
        ("qualify voltage", "--rehearse --skip mode-u --skip mode-q", "nothing to test"),
        ("qualify evidence", "--bastidor-gps-ms 1", "needs your name"),
        ("qualify evidence", "", "there is no journal"),
        ("activations", "--format xlsx", "needs --out"),
        ("activations", "--out site.yaml", "already exists"),
        ("report", "--order a --from 2026-01-01", "or --from and --to"),
    ],
)
def test_unusable_input_is_explained_and_changes_nothing(
    tmp_path, monkeypatch, command, options, told
):
    write_site(tmp_path, with_pps(example_document()))
    monkeypatch.chdir(tmp_path)
    words = command.split()
    with pytest.raises(InputError, match=told):
        arguments = [*words, "site.yaml", *options.split()]
        CliRunner().invoke(build(words[0]), arguments, catch_exceptions=False)
    assert [path.name for path in tmp_path.iterdir()] == ["site.yaml"]
