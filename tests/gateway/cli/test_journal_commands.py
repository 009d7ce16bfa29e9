import csv
import io
import json
import os
import shutil
import subprocess
import sys
from contextlib import closing

import pytest

from ccgd.adapters.vocabulary import Reading
from ccgd.gateway.cli.main import main
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.series import read_series
from ccgd.gateway.site.storage import HistorySettings
from ccgd.utc import now_us
from tests.support.journals import PLANTS, append_orders, open_journal, rehash, sql, write_orders
from tests.support.tools import CCGD

SITE = """
name: Example
centres: [{name: CECOEL, iec104: {port: 2404}}]
profiles: {ppc: {p: {table: input, address: 0, type: float32}}}
plants:
  - name: PV-ALMANSA
    max_power_mw: 50
    base_address: 1000
    modbus: {host: 127.0.0.1, port: 5020, profile: ppc}
"""


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.yaml").write_text(SITE)
    write_orders(tmp_path / "data", 9)
    return tmp_path / "data"


@pytest.fixture
def ccgd(data, monkeypatch, capsys):
    """Run a command in this process, check its exit status, and give what it printed."""

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["ccgd", *arguments])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == status, out + err
        return err if status else out

    return run


def test_jsonl_has_the_public_form(ccgd):
    assert json.loads(ccgd("events", "site.yaml", "--format", "jsonl", "--order", "o3")) == {
        "seq": 3,
        "time": "2026-03-31T10:00:03.000000+00:00",
        "kind": "order_received",
        "plant": "PV-ALMANSA",
        "order": "o3",
        "centre": "CECOEL",
        "signal": "p_limit",
        "value": 3.5,
        "clock": {"source": "ntp", "error_ms": 1.5},
    }


@pytest.mark.parametrize(
    ("options", "seqs"),
    [
        (["--plant", PLANTS[1]], [1, 4, 7]),
        (["--from", "31/03/2026 12:00:02", "--to", "2026-03-31T10:00:04Z"], [2, 3]),
        (["--kind", "note,order_received", "--last", "2"], [8, 9]),
        (["--kind", "note"], []),
    ],
)
def test_filters(ccgd, options, seqs):
    lines = ccgd("events", "site.yaml", "--format", "jsonl", *options).splitlines()
    assert [json.loads(line)["seq"] for line in lines] == seqs


def test_a_misspelt_filter_gets_a_suggestion(ccgd):
    assert "'order_received'?" in ccgd("events", "site.yaml", "--kind", "order_recieved", status=2)
    assert "'PV-ALMANSA'?" in ccgd("events", "site.yaml", "--plant", "pv-almansa", status=2)


def test_users_text_stays_text(ccgd, data):
    with closing(open_journal(data)) as journal:
        journal.append(Kind.NOTE, "=1+1", {"by": "[red]\x1b[2J\nÑ"})
    text = ccgd("events", "site.yaml", "--format", "csv")
    assert text.startswith("\N{BYTE ORDER MARK}seq;")
    rows = list(csv.DictReader(io.StringIO(text), delimiter=";"))
    assert (rows[0]["value"], rows[9]["plant"]) == ("1,5", "'=1+1")
    table = ccgd("events", "site.yaml")
    assert len(table.splitlines()) == 11
    assert "[red]" in table
    assert "\x1b" not in table


def test_follow_shows_each_event_once_as_it_comes(data):
    command = [*CCGD, "events", "site.yaml", "--follow", "--last", "1", "--format", "jsonl"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            for seq in (9, 10, 11):
                assert json.loads(process.stdout.readline())["seq"] == seq
                write_orders(data, 1)
        finally:
            process.kill()


def test_verify_tells_intact_broken_and_missing_apart(ccgd, data):
    assert "intact, 9 events" in ccgd("verify", "site.yaml")
    sql(data, "DELETE FROM events WHERE seq = 5")
    assert "event 5 is missing" in ccgd("verify", "site.yaml", status=1)
    for content in (b"garbage " * 999, b""):
        (data / "journal.db").write_bytes(content)
        assert "BROKEN" in ccgd("verify", "site.yaml", status=1)
    (data / "journal.db").unlink()
    assert "no journal" in ccgd("verify", "site.yaml", status=2)


def test_a_journal_signed_afresh_with_another_key_is_broken(ccgd, data):
    os.rename(data / "journal.key", "ours.key")
    sql(data, "UPDATE events SET plant = 'B'; DELETE FROM signatures")
    rehash(data)
    (data / "journal.head").unlink()
    write_orders(data, 1)
    os.replace("ours.key", data / "journal.key")
    assert "signed with key" in ccgd("verify", "site.yaml", status=1)
    assert "not by this site's key" in ccgd("export", "site.yaml", "--out", "x", status=1)


def test_a_checkpoint_finds_a_tail_cut_without_trace(ccgd, data):
    write_orders(data, 1)
    ccgd("checkpoint", "site.yaml", "--out", "kept.json")
    assert "already exists" in ccgd("checkpoint", "site.yaml", "--out", "kept.json", status=2)
    ccgd("verify", "site.yaml", "--checkpoint", "kept.json")
    sql(data, "DELETE FROM events WHERE seq > 9; DELETE FROM signatures WHERE seq > 9")
    (data / "journal.head").unlink()
    ccgd("verify", "site.yaml")
    assert "event 10" in ccgd("verify", "site.yaml", "--checkpoint", "kept.json", status=1)


def test_an_extract_verifies_elsewhere_against_a_pinned_key(ccgd, data):
    fingerprint = ccgd("export", "site.yaml", "--out", "x.jsonl").split()[-1].rstrip(".")
    shutil.copy(data / "journal.pub", "pinned.pem")
    shutil.rmtree(data)
    assert "intact, 9 events of Example" in ccgd("verify", "x.jsonl")
    for key in (fingerprint.upper(), "pinned.pem"):
        assert "as expected" in ccgd("verify", "x.jsonl", "--key", key)
    ccgd("verify", "x.jsonl", "--key", "0" * 32, status=1)
    ccgd("verify", "x.jsonl", "--key", "site.yaml", status=2)


def test_a_backup_of_a_live_folder_can_be_run_from(ccgd, data, tmp_path):
    start_us = now_us()
    with closing(History(data, HistorySettings(min_free_mb=0))) as history:
        history.record("A", "p", Reading(7, 0, now_us()))
    with closing(open_journal(data)) as journal:
        append_orders(journal, 20_000)
        assert "intact" in ccgd("backup", "site.yaml", "copy")
    copy = tmp_path / "copy"
    assert 7 in read_series(copy, "A", "p", start_us, now_us()).value
    assert (copy / "journal.key").stat().st_mode & 0o777 == 0o600
    with closing(open_journal(copy)) as restored:
        assert restored.recovered.damage is None
        assert restored.seq >= 9
    write_orders(copy, 1)
    assert "intact" in ccgd("verify", "copy")


def test_a_backup_goes_from_one_mount_point_to_another(ccgd, data, tmp_path):
    (data / "lost+found").mkdir()
    (data / "lost+found/#12").touch()
    (data / "lost+found").chmod(0)
    (tmp_path / "disk/lost+found").mkdir(parents=True)
    try:
        assert "intact" in ccgd("backup", "site.yaml", "disk")
    finally:
        (data / "lost+found").chmod(0o700)
    assert not list((tmp_path / "disk/lost+found").iterdir())


def test_a_backup_overwrites_nothing_and_says_when_the_copy_is_broken(ccgd, data, tmp_path):
    assert "inside" in ccgd("backup", "site.yaml", "data/copy", status=2)
    assert "already exists" in ccgd("backup", "site.yaml", ".", status=2)
    (data / "journal.db").write_bytes(b"garbage " * 999)
    assert "BROKEN" in ccgd("backup", "site.yaml", "copy", status=1)
    assert (tmp_path / "copy/journal.db").read_bytes() == b"garbage " * 999
