"""A webhook and a mail server on loopback."""

import asyncio
import json
from email import message_from_bytes, policy

from aiosmtpd.smtp import SMTP

from tests.support.tools import HOST, free_port


class _Server:
    def __init__(self):
        self.port, self.heard, self._server = free_port(), [], None

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        self._server.close()

    def about(self, *words):
        return [text for text in self.heard if all(word in text for word in words)]


class Webhook(_Server):
    """It answers `status`, or with None never answers."""

    def __init__(self, status=200):
        super().__init__()
        self.status = status

    def url(self, path=""):
        return f"json://{HOST}:{self.port}/{path}"

    async def start(self):
        self._server = await asyncio.start_server(self._serve, HOST, self.port)

    async def _serve(self, reader, writer):
        try:
            head = (await reader.readuntil(b"\r\n\r\n")).lower()
            length = int(head.split(b"content-length:")[1].split()[0])
            sent = json.loads(await reader.readexactly(length))
            if self.status is None:
                await reader.read()
            elif self.status == 200:
                self.heard.append(f"{sent['title']}\n{sent['message']}")
            writer.write(f"HTTP/1.1 {self.status} -\r\nContent-Length: 0\r\n\r\n".encode())
        except (OSError, EOFError, asyncio.CancelledError):
            pass
        finally:
            writer.close()


class Mailbox(_Server):
    def __init__(self):
        super().__init__()
        self.html = []

    def url(self, to="guardia@example.org"):
        return f"mailto://{HOST}:{self.port}?from=ccgd@example.org&to={to}"

    async def start(self):
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(lambda: SMTP(self, hostname=HOST), HOST, self.port)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = message_from_bytes(envelope.content, policy=policy.default)
        self.heard.append(f"{mail['subject']}\n{mail.get_body(['plain']).get_content()}")
        self.html += [part.get_content() for part in [mail.get_body(["html"])] if part]
        return "250 OK"
