"""A serial port on the event loop. pyserial sets the line up, and the loop reads it."""

import asyncio
import os
import termios
from collections.abc import Callable

import serial

from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.settings import SerialLine
from ccgd.reason import Reason, Verbatim

_PARITIES = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}


class SerialPort:
    def __init__(
        self, line: SerialLine, received: Callable[[bytes], None], lost: Callable[[Reason], None]
    ) -> None:
        """Raises OSError, also where another program has locked the port."""
        try:
            self._port = serial.Serial(
                line.device,
                line.baud,
                parity=_PARITIES[line.parity],
                stopbits=line.stop_bits,
                timeout=0,
                exclusive=True,
            )
        except (ValueError, termios.error) as error:
            raise OSError(f"the port does not take these settings: {error}") from error
        self._local_echo = line.local_echo
        self._echo_bytes = 0
        self._received = received
        self._lost = lost
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._port.fileno(), self._read)

    def write(self, data: bytes) -> None:
        self._echo_bytes = len(data) if self._local_echo else 0
        try:
            os.write(self._port.fileno(), data)
        except OSError as error:
            self._loop.call_soon(self._lost, Verbatim(str(error.strerror)))

    def _read(self) -> None:
        try:
            data = os.read(self._port.fileno(), 1024)
        except BlockingIOError:
            return
        except OSError as error:
            self._lost(Verbatim(str(error.strerror)))
            return
        if not data:
            self._lost(reasons.SerialPortGone())
            return
        echoed = min(self._echo_bytes, len(data))
        self._echo_bytes -= echoed
        self._received(data[echoed:])

    def close(self) -> None:
        self._loop.remove_reader(self._port.fileno())
        self._port.close()
