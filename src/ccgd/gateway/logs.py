"""Logs: readable on a terminal, JSON otherwise, and never a reason to wait."""

import atexit
import logging
import os
import queue
import sys
import threading
from contextlib import suppress

import structlog
from structlog.typing import Processor

_BACKLOG_LINES = 10_000
_FLUSH_S = 1.0


class _Sink:
    """Writes from a thread. When whoever reads the log stops reading, lines are dropped."""

    def __init__(self) -> None:
        self._lines: queue.Queue[str | None] = queue.Queue(_BACKLOG_LINES)
        self._thread = threading.Thread(target=self._drain, name="log", daemon=True)
        self._thread.start()
        atexit.register(self._close)

    def msg(self, line: str) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(line)

    debug = info = warning = error = critical = exception = msg

    def _drain(self) -> None:
        while (line := self._lines.get()) is not None:
            data = (line + "\n").encode(errors="backslashreplace")
            with suppress(OSError):
                while data:
                    data = data[os.write(2, data) :]

    def _close(self) -> None:
        with suppress(queue.Full):
            self._lines.put(None, timeout=_FLUSH_S)
            self._thread.join(_FLUSH_S)


class _Libraries(logging.Handler):
    """Passes on what libraries log through the standard module."""

    def emit(self, record: logging.LogRecord) -> None:
        log = structlog.get_logger()
        report = log.error if record.levelno >= logging.ERROR else log.warning
        report(record.getMessage(), logger=record.name, exc_info=record.exc_info)


def configure(level: int = logging.INFO) -> None:
    rendering: list[Processor]
    if sys.stderr.isatty():
        rendering = [
            structlog.processors.TimeStamper("%H:%M:%S", utc=False),
            structlog.dev.ConsoleRenderer(
                sort_keys=False,
                pad_event_to=20,
                # The default formatter prints local variables, which could hold a secret.
                exception_formatter=structlog.dev.plain_traceback,
            ),
        ]
    else:
        rendering = [
            structlog.processors.TimeStamper("iso"),
            structlog.processors.format_exc_info,
            structlog.processors.JSONRenderer(),
        ]
    sink = _Sink()
    structlog.configure(
        processors=[structlog.processors.add_log_level, *rendering],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: sink,
        cache_logger_on_first_use=True,
    )
    logging.basicConfig(handlers=[_Libraries()], level=logging.WARNING, force=True)
