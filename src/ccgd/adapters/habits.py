"""A plant's `simulated` keys: how its real device departs from the well-behaved one.

Only the simulators act on them. Each field's description is its line in the manual.
"""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ccgd.adapters.modbus.settings import UnitId, WireAddress
from ccgd.adapters.modbus.sunspec_models import known_model
from ccgd.adapters.settings import Settings
from ccgd.signals import Signal, signal_named
from ccgd.words import Phrase

_Timer = Annotated[int, Field(ge=0, le=0xFFFE)]


class SunspecHabits(Settings):
    models: tuple[Annotated[int, AfterValidator(known_model)], ...] = Field(
        (), description="Its models after model 1; else the first that the profile names"
    )
    base: WireAddress = Field(40000, le=60000, description="Where its map begins")
    manufacturer: str = Field("ccgd", pattern=r"^[ -~]{0,32}$", description="As model 1 gives it")
    window_s: _Timer = Field(0, description="Model 123's `WinTms` at the start")
    ramp_s: _Timer = Field(0, description="Model 123's `RmpTms` at the start")
    revert_s: _Timer = Field(0, description="`RvrtTms` at the start")
    fixed_timers: bool = Field(False, description="It confirms writes to those, and keeps them")
    changing_scale: bool = Field(
        False, description="The scale factors of P, Q and U change with every request"
    )


class ModbusHabits(Settings):
    reply_s: float = Field(0, ge=0, le=60, description="Seconds that each reply takes")
    deaf_s: float = Field(
        0, ge=0, le=60, description="Seconds after connecting during which it ignores requests"
    )
    closes: bool = Field(False, description="It closes the connection after each reply")
    in_pieces: bool = Field(False, description="Its replies come four bytes every 16 ms")
    converter_timeout_s: float | None = Field(
        None,
        ge=0,
        le=60,
        description="A converter waits this long for what goes unanswered, then sends exception 11",
    )
    reply_unit_id: UnitId | None = Field(
        None, description="Unit identifier in its replies; else the one that the link expects"
    )
    only_function: Literal[6, 16] | None = Field(
        None, description="The only function by which its registers can be written"
    )
    exception_length: int = Field(
        3, ge=0, le=254, description="Length that the TCP header of an exception gives"
    )
    busy_every: int | None = Field(None, ge=2, description="One request in so many is told `busy`")
    longest_read: int = Field(125, ge=1, le=125, description="It refuses to read more registers")
    mapped_only: bool = Field(False, description="It refuses registers that are in no profile")
    unreadable: tuple[Signal, ...] = Field((), description="Reading these draws exception 2")
    no_value: tuple[Signal, ...] = Field((), description="These always read as 'no value'")
    enable_edge: bool = Field(
        False, description="A setpoint acts only as its enable goes from off to on"
    )
    sunspec: SunspecHabits = Field(SunspecHabits(), description="With a SunSpec profile")


class Iec104Habits(Settings):
    one_master: bool = Field(
        False, description="It serves the last connection to start, and closes another that sends"
    )
    first_address_down: bool = Field(False, description="Of two addresses, only the second listens")
    numbers_from_1: bool = Field(False, description="It numbers its frames from 1")
    no_act_con: bool = Field(False, description="It obeys an execute and answers only by its echo")
    interrogation_s: float = Field(
        0, ge=0, le=120, description="Seconds for which an interrogation leaves it mute"
    )
    refuses_interrogation: bool = Field(False, description="It refuses every interrogation")
    endless_interrogation: bool = Field(False, description="Its interrogation has no ACT_TERM")
    buffered_events: int = Field(
        0, ge=0, le=1000, description="Old events of P that follow a connection's interrogation"
    )


class Habits(Settings):
    rejects: tuple[Signal, ...] = Field((), description="Commands that it refuses")
    ignores: tuple[Signal, ...] = Field((), description="Signals about which it answers nothing")
    clamps: dict[Signal, tuple[float, float]] = Field(
        {}, description="Lowest and highest that it holds of a setpoint, in MW, Mvar or kV"
    )
    rounds: dict[Signal, Annotated[float, Field(gt=0)]] = Field(
        {}, description="Step to which it rounds a setpoint down, in MW, Mvar or kV"
    )
    signals: dict[str, float] = Field({}, description="Values at which its own signals stay")
    modbus: ModbusHabits = Field(ModbusHabits(), description="Habits of a Modbus device")
    iec104: Iec104Habits = Field(Iec104Habits(), description="Habits of an IEC 104 RTU")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if any(lowest > highest for lowest, highest in self.clamps.values()):
            raise ValueError(Phrase("site.clamps_reversed"))
        return self

    def held(self, name: str, value: float) -> float:
        """What the plant makes of a setpoint that it has confirmed."""
        if (signal := signal_named(name)) is None:
            return value
        if step := self.rounds.get(signal):
            value = math.floor(round(value / step, 4)) * step
        lowest, highest = self.clamps.get(signal, (value, value))
        return max(lowest, min(highest, value))
