"""An outbound MQTT 3.1.1 connection. Every failure is an OSError that holds no secret."""

import asyncio
import logging
import math
import re
import socket
import ssl
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import quote

import aiomqtt
import structlog

from ccgd.adapters.mqtt_sizes import Sizes
from ccgd.adapters.tls import explain
from ccgd.to_json import to_json

TIMEOUT_S = 10
"""For the broker to accept us, or to take one batch. It is also the keep-alive."""
BATCH = 100
"""Messages under way together. aiomqtt's cost for each grows with their number."""

_NONCHARACTERS = "".join(chr(plane << 16 | last) for plane in range(17) for last in (65534, 65535))
_UNFIT = re.compile(f"[%/+#\x00-\x1f\x7f-\x9f\ufdd0-\ufdef{_NONCHARACTERS}]")
# paho would log each failed attempt, where our caller logs each change.
_UNHEARD = logging.Logger("mqtt", logging.CRITICAL)
_log = structlog.get_logger()


def level(name: str) -> str:
    """A name as one level of a topic. Percent-decoding gives the name back."""
    return _UNFIT.sub(lambda found: quote(found[0], safe=""), name)


class Message(NamedTuple):
    topic: str
    payload: bytes
    qos: int = 1
    retain: bool = False
    summary: Mapping[str, object] | None = None
    """What to send instead, if the broker will not take the payload."""

    @property
    def size(self) -> int:
        return len(self.topic.encode()) + len(self.payload)

    def shortened(self) -> "Message":
        content = {**(self.summary or {}), "omitted_bytes": len(self.payload)}
        return self._replace(payload=to_json(content))


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    client_id: str
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None


class Connection:
    def __init__(self, client: aiomqtt.Client, sizes: Sizes) -> None:
        self._client = client
        self._sizes = sizes
        self._shortened: set[str] = set()

    async def publish(self, messages: Sequence[Message]) -> None:
        """Send in order. On return the broker has acknowledged each one of QoS 1."""
        proven: list[Message] = []
        for message in messages:
            if self._sizes.is_proven(message.size):
                proven.append(message)
            elif self._sizes.is_too_large(message.size):
                if message.topic not in self._shortened:
                    self._shortened.add(message.topic)
                    _log.warning("mqtt message too large", topic=message.topic, size=message.size)
                proven.append(message.shortened())
            else:
                await self._send(proven)
                proven = []
                await self._try(message)
        await self._send(proven)

    async def _try(self, message: Message) -> None:
        async with self._sizes.trial:
            self._sizes.on_trial = message.size
            await self._send([message._replace(qos=1)])
            self._sizes.taken(message.size)

    async def _send(self, messages: Sequence[Message]) -> None:
        for start in range(0, len(messages), BATCH):
            try:
                async with asyncio.timeout(TIMEOUT_S), asyncio.TaskGroup() as tasks:
                    for message in messages[start : start + BATCH]:
                        # aiomqtt's own time-out costs a task, and may swallow a cancellation.
                        tasks.create_task(self._client.publish(*message[:4], timeout=math.inf))
            except TimeoutError:
                raise TimeoutError(f"no acknowledgement within {TIMEOUT_S:g} s") from None
            except ExceptionGroup as errors:
                if errors.split(aiomqtt.MqttError)[1]:
                    raise
                raise ConnectionError("the connection was lost") from None

    async def watch(self) -> None:
        """Raise as soon as the connection is lost, which `publish` would only wait out."""
        with suppress(aiomqtt.MqttError):
            async for _ in self._client.messages:
                pass  # We subscribe to nothing, and obey nothing that a broker sends.
        raise ConnectionError("the connection was lost")


@asynccontextmanager
async def connect(
    broker: Broker, will: Message | None = None, sizes: Sizes | None = None
) -> AsyncIterator[Connection]:
    """The broker publishes `will` unless the block ends without an exception."""
    client = _Client(
        broker.host,
        broker.port,
        identifier=broker.client_id,
        username=broker.username,
        password=broker.password,
        tls_context=broker.tls,
        will=aiomqtt.Will(*will[:4]) if will else None,
        logger=_UNHEARD,
        timeout=TIMEOUT_S,
        keepalive=math.ceil(TIMEOUT_S),
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
    )
    try:
        await client.__aenter__()
    except (aiomqtt.MqttError, ValueError) as error:
        client.cut()
        raise ConnectionError(_why_not(error)) from None
    try:
        yield Connection(client, sizes or Sizes())
    except BaseException:
        client.cut()
        raise
    finally:
        await client.leave()


class _Client(aiomqtt.Client):
    """What aiomqtt's public interface lacks."""

    def cut(self) -> None:
        """aiomqtt always says goodbye, which cancels the will, and leaves a refused socket open."""
        link = self._client.socket()
        if isinstance(link, socket.socket):
            with suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)

    async def leave(self) -> None:
        with suppress(aiomqtt.MqttError, OSError):
            await self.__aexit__(None, None, None)
        if self._disconnected.done() and not self._disconnected.cancelled():
            self._disconnected.exception()  # or asyncio logs it as never retrieved

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """aiomqtt would register a descriptor that has been closed in the meantime."""

        def register() -> None:
            if sock.fileno() >= 0:
                self._loop.add_writer(sock.fileno(), client.loop_write)

        self._loop.call_soon_threadsafe(register)

    def _on_disconnect(self, *arguments: Any, **named: Any) -> None:
        """aiomqtt would sit out its time-out when the broker hangs up without a word."""
        if not self._connected.done():
            why = "it hung up on us; it may want TLS, or a certificate of ours"
            self._connected.set_exception(aiomqtt.MqttError(why))
            self._connected.exception()  # No one awaits it after a `cut`.
        super()._on_disconnect(*arguments, **named)


def _why_not(error: Exception) -> str:
    if isinstance(error, aiomqtt.MqttCodeError):
        return f"the broker refused us: {str(error.rc).lower()}"
    if isinstance(error.__context__, TimeoutError):
        return "no answer to our MQTT greeting"
    if isinstance(error.__context__, OSError):
        return explain(error.__context__)
    return str(error)
