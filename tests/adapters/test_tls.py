import pytest

from ccgd.adapters.settings import Secret
from ccgd.adapters.tls import read_secret, server_context, wrong_peer
from tests.support.certificates import Authority

PASSWORD = "contraseña secreta"


@pytest.mark.parametrize("saved", ["{}", "{}\n", "\ufeff{}\r\n"])
def test_a_secret_reads_the_same_however_it_was_saved(tmp_path, saved):
    path = tmp_path / "secret"
    path.write_bytes(saved.format(PASSWORD).encode())
    tls = Authority(tmp_path).issue("gateway", password=PASSWORD, key_password={"file": path})
    assert read_secret(tls.key_password) == PASSWORD
    assert server_context(tls).verify_mode.name == "CERT_REQUIRED"


def test_a_missing_secret_is_named(tmp_path, monkeypatch):
    monkeypatch.delenv("CCGD_TEST_SECRET", raising=False)
    (tmp_path / "empty").touch()
    (tmp_path / "latin").write_bytes(PASSWORD.encode("latin-1"))
    for secret, message in [
        (Secret(env="CCGD_TEST_SECRET"), "CCGD_TEST_SECRET is not set"),
        (Secret(file=tmp_path / "lost"), "lost: no such file"),
        (Secret(file=tmp_path / "empty"), "empty is empty"),
        (Secret(file=tmp_path / "latin"), "latin is not UTF-8"),
    ]:
        with pytest.raises(OSError, match=message):
            read_secret(secret)


def test_unusable_files_are_named_and_no_secret_is(tmp_path, monkeypatch):
    monkeypatch.setenv("CCGD_TEST_SECRET", PASSWORD)
    ca = Authority(tmp_path)
    other = ca.issue("other")
    damaged = tmp_path / "damaged.pem"
    damaged.write_bytes(ca.path.read_bytes().replace(b"MI", b"!", 1))
    wrong = {"env": "CCGD_TEST_SECRET"}
    for tls, message in [
        (ca.issue("a", password=PASSWORD), "a.key is encrypted: give key_password"),
        (ca.issue("b", password="another", key_password=wrong), "b.key: wrong key_password"),
        (ca.issue("c", key=other.key), "other.key: they do not belong together"),
        (ca.issue("d", key=other.certificate), "other.pem holds no private key"),
        (ca.issue("e", ca=tmp_path), "cannot read TLS authority .*: is a directory"),
        (ca.issue("f", ca=damaged), "damaged.pem is damaged"),
        (ca.issue("g", certificate=damaged), "damaged.pem and key .*: one of them is damaged"),
    ]:
        with pytest.raises(OSError, match=message) as raised:
            server_context(tls)
        assert PASSWORD not in str(raised.value)


def test_the_common_name_counts_only_where_there_is_no_other(tmp_path):
    tls = Authority(tmp_path).issue("gateway", peer_name="cecoel")
    subject = {"subject": ((("commonName", "CECOEL"),),)}
    assert wrong_peer(tls, subject) is None
    assert wrong_peer(tls, subject | {"subjectAltName": (("DNS", "plant"),)}) is not None
    assert wrong_peer(tls, {}) is not None
