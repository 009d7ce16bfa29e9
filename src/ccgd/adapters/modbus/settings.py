"""Site keys of Modbus links."""

from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ccgd.adapters.host import Host
from ccgd.adapters.modbus.sunspec_models import known_point
from ccgd.adapters.settings import Listener, Port, Scaled, Seconds, Settings, Tls
from ccgd.words import Phrase

Table = Literal["coil", "discrete", "input", "holding"]
RegisterType = Literal[
    "bool", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"
]
WordOrder = Literal["big", "little"]
WireAddress = Annotated[int, Field(ge=0, le=0xFFFF)]
Bit = Annotated[int, Field(ge=0, le=63)]
UnitId = Annotated[int, Field(ge=0, le=255)]
SunSpecPoint = Annotated[str, AfterValidator(known_point)]

BIT_TABLES = ("coil", "discrete")
WRITABLE_TABLES = ("coil", "holding")
ADDRESSES = 0x10000


@cache
def width(kind: RegisterType) -> int:
    """How many registers, or bits, a value takes."""
    return 1 if kind == "bool" else int(kind[-2:]) // 16


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, dict | str) else value


def _check_place(table: Table, address: int, kind: RegisterType) -> None:
    if table in BIT_TABLES and kind != "bool":
        raise ValueError(Phrase("site.bit_table", table=table))
    if address + width(kind) > ADDRESSES:
        raise ValueError(Phrase("site.past_last_register", kind=kind, address=address))


class ModbusCentre(Listener):
    port: Port = Field(502, description="TCP port")
    unit_id: UnitId | None = Field(None, description="The only unit identifier to answer; else any")
    word_order: WordOrder = Field("big", description="High or low word of a float first")


class SerialLine(Settings):
    device: str = Field(min_length=1, description="Serial port, such as /dev/ttyUSB0")
    baud: int = Field(9600, ge=300, le=4_000_000, description="Bits a second")
    parity: Literal["none", "even", "odd"] = Field("none", description="Parity of 8 data bits")
    stop_bits: Literal[1, 2] = Field(1, description="Stop bits")
    local_echo: bool = Field(False, description="The RS-485 adapter hears what it sends")


class ModbusPlant(Settings):
    host: Host | None = Field(None, description="The plant's address, unless it is on `serial`")
    port: Port = Field(502, description="TCP port")
    serial: SerialLine | None = Field(None, description="Reach it by RTU on a serial line")
    framing: Literal["tcp", "rtu"] = Field("tcp", description="`rtu` for RTU over TCP")
    unit_id: UnitId = Field(1, description="Unit identifier")
    reply_unit_id: UnitId | None = Field(
        None, description="Unit identifier that its replies carry, if another"
    )
    profile: str = Field(description="Name of the profile that maps its signals")
    poll_s: Seconds = Field(1, description="Seconds between readings")
    timeout_s: Seconds = Field(3, description="Seconds to wait for a connection or a reply")
    patience_s: Seconds | None = Field(
        None,
        description="Least seconds that an unanswered request keeps the line to itself: "
        "0.1 on TCP and 0.3 on RTU unless given",
    )
    min_gap_s: float = Field(0, ge=0, le=2, description="Least seconds between requests")
    connect_delay_s: float = Field(
        0, ge=0, le=10, description="Seconds between connecting and the first request"
    )
    max_block: int = Field(125, ge=1, le=125, description="Most registers in one read")
    max_hole: int = Field(0, ge=0, le=123, description="Unmapped registers that a read may span")
    write_function: Literal[6, 16] = Field(6, description="Function that writes a lone register")
    split_writes: bool = Field(
        False, description="Write long values word by word, for a device with only function 6"
    )
    enable_edge: bool = Field(
        False, description="Switch a setpoint's enable off and on, for a device that acts on that"
    )
    read_back_s: Seconds = Field(5, le=10, description="Seconds between checks of written values")
    heartbeat_s: Seconds = Field(
        10, description="Seconds without a change of `heartbeat` after which data is frozen"
    )
    watchdog_s: Seconds = Field(1, description="Seconds between changes of `watchdog`")
    tls: Tls | None = Field(None, description="Mutual TLS")

    @model_validator(mode="after")
    def _one_way_there(self) -> Self:
        if bool(self.host) == (self.serial is not None):
            raise ValueError(Phrase("site.host_or_serial"))
        if self.serial and self.tls:
            raise ValueError(Phrase("site.serial_tls"))
        if self.rtu and self.unit_id == 0:
            raise ValueError(Phrase("site.broadcast"))
        return self

    @property
    def rtu(self) -> bool:
        return self.serial is not None or self.framing == "rtu"

    @property
    def replies_as(self) -> int:
        return self.unit_id if self.reply_unit_id is None else self.reply_unit_id

    @property
    def place(self) -> str:
        return self.serial.device if self.serial else f"{self.host}:{self.port}"


class Enable(Settings):
    """A register or coil that must hold a fixed value for a setpoint to take effect."""

    table: Literal["coil", "holding"] = Field("holding", description="Modbus table")
    address: WireAddress = Field(description="Address as on the wire, from 0")
    value: int = Field(1, ge=0, le=0xFFFF, description="Written after each setpoint")
    at_full_power: int | None = Field(
        None, ge=0, le=0xFFFF, description="Written instead after a `p_limit` that limits nothing"
    )

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.table == "coil" and max(self.value, self.at_full_power or 0) > 1:
            raise ValueError(Phrase("site.coil_value"))
        return self


class Revert(Settings):
    """A timer after which the device drops a setpoint that has not been written again."""

    seconds: int = Field(
        ge=0, le=0xFFFF, description="The setpoint is written again at a third of this; 0 is never"
    )
    address: WireAddress | None = Field(
        None, description="Holding register that takes `seconds`, unless the time is fixed"
    )
    type: Literal["uint16", "uint32"] = Field("uint16", description="How the time is stored")


class Timer(NamedTuple):
    """A holding register with a time that decides when a setpoint acts, or for how long."""

    address: int
    type: RegisterType
    seconds: int
    delays: bool = False
    """It puts the setpoint off, rather than ends it."""


class Register(Scaled):
    table: Table = Field(description="Modbus table")
    address: WireAddress = Field(description="Address as on the wire, from 0")
    type: RegisterType = Field(description="How the value is stored")
    word_order: WordOrder = Field("big", description="High or low word first")
    bit: Bit | None = Field(None, description="The bit, from 0, that holds an own state")
    open_contact: WireAddress | None = Field(
        None,
        description="For a double state: the bit, or the address in a table of bits, that is on "
        "while it is open. `bit` or `address` is then on while it is closed",
    )
    no_value: int | None = Field(None, description="Raw value by which the device says it has none")
    scale_factor: WireAddress | None = Field(
        None, description="Register of the same table with a power of ten that multiplies the value"
    )
    read_back: bool = Field(True, description="False for a register that can only be written")
    enable: Annotated[tuple[Enable, ...], BeforeValidator(_listed)] = Field(
        (), description="What else must be set for this setpoint to take effect"
    )
    revert: Revert | None = Field(None, description="The device's revert timer for this setpoint")
    sunspec: Annotated[tuple[SunSpecPoint, ...], BeforeValidator(_listed)] = Field(
        (),
        description="SunSpec points, such as 701.W, of which the first that the device has is "
        "used; `address` is then where to look for the SunSpec map first",
    )

    @model_validator(mode="after")
    def _usable(self) -> Self:
        _check_place(self.table, self.address, self.type)
        if self.scale == 0:
            raise ValueError(Phrase("site.zero_scale"))
        if self.table in BIT_TABLES and self.scale_factor is not None:
            raise ValueError(Phrase("site.bit_scale"))
        if self.sunspec and self.table != "holding":
            raise ValueError(Phrase("site.sunspec_table"))
        if self.revert and self.revert.address is not None:
            _check_place("holding", self.revert.address, self.revert.type)
        return self

    @property
    def timers(self) -> tuple[Timer, ...]:
        """Any that delay the setpoint, then its revert timer."""
        revert = self.revert
        if revert is None or revert.address is None:
            return ()
        return (Timer(revert.address, revert.type, revert.seconds),)
