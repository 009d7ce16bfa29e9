"""The Ed25519 key that signs the journal, and the ways to name it."""

import os
import re
from hashlib import sha256
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat

from ccgd.errors import InputError
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.files import read_text, replace_file
from ccgd.gateway.journal.layout import PRIVATE_KEY, PUBLIC_KEY
from ccgd.gateway.site.storage import JournalSettings
from ccgd.words import Phrase


def key_path(data: Path, settings: JournalSettings) -> Path:
    return settings.key or data / PRIVATE_KEY


def load_key(path: Path) -> Ed25519PrivateKey:
    try:
        key = serialization.load_pem_private_key(read_text(path).encode(), password=None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise Damaged(Phrase("journal.not_a_private_key", path=path))
    return key


def save_key(data: Path, settings: JournalSettings, key: Ed25519PrivateKey) -> None:
    """Store a key that the gateway made itself, and the public half of any key."""
    if settings.key is None and not os.path.lexists(data / PRIVATE_KEY):
        pem = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, serialization.NoEncryption())
        replace_file(data / PRIVATE_KEY, pem, mode=0o600)
    pem = key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
    replace_file(data / PUBLIC_KEY, pem)


def public_half(key: Ed25519PrivateKey) -> bytes:
    return key.public_key().public_bytes_raw()


def is_signed(public_key: bytes, signature: bytes, message: bytes) -> bool:
    try:
        Ed25519PublicKey.from_public_bytes(public_key).verify(signature, message)
    except (InvalidSignature, ValueError, TypeError):
        return False
    return True


def fingerprint(public_key: bytes) -> str:
    """The first 128 bits of the key's SHA-256, in groups that can be read over the phone."""
    return sha256(public_key).digest()[:16].hex("-", 2)


def pinned_fingerprint(text: str) -> str:
    """The fingerprint that a user means by a fingerprint, or by the path of a public key."""
    digits = re.sub(r"[\s:-]", "", text)
    if re.fullmatch(r"[0-9a-fA-F]{32}", digits):
        return bytes.fromhex(digits).hex("-", 2)
    if not os.path.exists(text):
        raise InputError(Phrase("journal.not_a_fingerprint", text=text))
    try:
        key = serialization.load_pem_public_key(read_text(Path(text)).encode())
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise InputError(Phrase("journal.not_a_public_key", text=text, public_key=PUBLIC_KEY))
    return fingerprint(key.public_bytes_raw())
