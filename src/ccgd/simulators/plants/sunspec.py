"""The map of a simulated SunSpec device, laid out by pysunspec2."""

import math
import struct
from collections.abc import Mapping

from sunspec2.device import Model

from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.modbus.sunspec import COMMON_MODEL, END, HEADER, MARK, place_point
from ccgd.signals import MEASUREMENTS, Signal
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.modbus_command import timer_cells
from ccgd.simulators.plants.modbus_memory import Memory, cells_at, cells_of, to_words

_HEADROOM = 1.3
_LARGEST_RAW = 0x7FFE


def _model_of(point: str) -> int:
    return int(point.partition(".")[0])


def _most(plant: Plant, signal: str) -> float:
    if own := plant.spec.own.get(signal):
        usual = own.size * plant.spec.power.max_mw if own.follows else abs(plant.show(signal))
        return max(usual, plant.spec.power.max_mw)
    is_voltage = signal in (Signal.U, Signal.U_SETPOINT)
    return plant.spec.voltage.nominal_kv if is_voltage else plant.spec.power.max_mw


class SunspecMap:
    """Whatever no signal uses reads as "not implemented"."""

    def __init__(self, plant: Plant, signals: Mapping[str, Register], memory: Memory) -> None:
        self._habits = habits = plant.spec.habits.modbus.sunspec
        self._memory = memory
        self._starts: dict[int, int] = {}
        self._exponents: list[tuple[Register, int]] = []
        self._factors: set[int | None] = set()
        self._changes = 0
        named = (_model_of(each.sunspec[0]) for each in signals.values() if each.sunspec)
        data = MARK
        for number in dict.fromkeys((COMMON_MODEL, *(habits.models or named))):
            self._starts[number] = habits.base + len(data) // 2
            model = Model(number)
            if number == COMMON_MODEL:
                model.points["Mn"].value = habits.manufacturer
            body = bytes(model.get_mb())[2 * HEADER :]
            data += struct.pack(">HH", number, len(body) // 2) + body
        data += struct.pack(">HH", END, 0)
        words = struct.unpack(f">{len(data) // 2}H", data)
        memory.update(zip(cells_at("holding", habits.base, len(words)), words, strict=True))

    def place(self, plant: Plant, signals: Mapping[str, Register]) -> dict[str, Register]:
        """The signals that the device has, each as a plain register."""
        placed = {name: register for name, register in signals.items() if not register.sunspec}
        for name, register in sorted(signals.items(), key=lambda each: each[0] in plant.spec.own):
            if point := next((p for p in register.sunspec if _model_of(p) in self._starts), None):
                placed[name] = place_point(register, point, self._starts[_model_of(point)])
                self._implement(plant, name, placed[name])
        return placed

    def change_scales(self) -> None:
        self._changes += 1
        for register, exponent in self._exponents:
            self._memory.store_exponent(register, exponent + self._changes % 2)

    def _implement(self, plant: Plant, signal: str, register: Register) -> None:
        largest = _HEADROOM * _most(plant, signal) / abs(register.scale)
        exponent = math.ceil(math.log10(largest / _LARGEST_RAW))
        # Points share scale factors, and an own signal must leave that of P as it is.
        if signal not in plant.spec.own or register.scale_factor not in self._factors:
            self._memory.store_exponent(register, exponent)
        self._factors.add(register.scale_factor)
        if register.bit is not None:
            self._memory.update(dict.fromkeys(cells_of(register), 0))
        if signal in MEASUREMENTS:
            self._exponents.append((register, exponent))
        self._memory.update({(enable.table, enable.address): 0 for enable in register.enable})
        seconds = (self._habits.revert_s, self._habits.ramp_s, self._habits.window_s)
        for timer, each in zip(reversed(register.timers), seconds, strict=False):
            self._memory.update(zip(timer_cells(timer), to_words(each, timer.type), strict=True))
