"""From the site's settings to a broker that can be called."""

import hashlib
import socket
import ssl
from pathlib import Path

from ccgd.adapters.mqtt import Broker
from ccgd.adapters.tls import client_context, read_secret, trusting
from ccgd.gateway.site.mqtt import MqttSettings, MqttTls


def find_broker(settings: MqttSettings, data: Path) -> Broker:
    """Reads the password and the certificates as they are now. Raises OSError."""
    return Broker(
        settings.host,
        settings.tcp_port,
        settings.client_id or _client_id(data),
        settings.username,
        read_secret(settings.password) if settings.password else None,
        _context(settings.tls) if settings.tls else None,
    )


def _client_id(data: Path) -> str:
    """The same at every start, so the broker drops a dead connection of ours and no one else's."""
    digest = hashlib.sha256(socket.gethostname().encode() + bytes(data.resolve()))
    return f"ccgd{digest.hexdigest()[:16]}"


def _context(tls: MqttTls) -> ssl.SSLContext:
    if tls.mutual:
        return client_context(tls.mutual)
    if tls.ca is not None:
        return trusting(tls.ca)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    context.load_default_certs()
    return context
