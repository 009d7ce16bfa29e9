"""One plant at run time: what it reports goes to the centres, the history and its courier."""

import math

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.client import Client
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.modbus.client import Buses
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, PlantLink, Reading
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.courier import Courier, Destination
from ccgd.gateway.services import demands
from ccgd.gateway.site.model import Plant, Profile, Site
from ccgd.gateway.site.profiles import plant_profile, plant_signals
from ccgd.signals import ACTIVATIONS, MEASUREMENTS
from ccgd.utc import now_us


class LivePlant:
    """It is its link's `PlantHandler`, and outlasts the link when a reload replaces that."""

    def __init__(self, core: Core, buses: Buses, site: Site, plant: Plant) -> None:
        self.name = plant.name
        self.frames = FrameLog()
        self.readings: dict[str, Reading] = {}
        self.detail: str | None = None
        """The latest word on the link; None until it has been tried."""
        self.mirrors: list[str] = []
        """The PPSs whose meter this is."""
        self._core, self._buses = core, buses
        self._retired = False
        self._told: dict[str, float] = {}
        self._deadbands = _deadbands(site, plant)
        self._wiring = _wiring(site, plant)
        to = _destination(site, plant, self._new_link(plant, plant_signals(site, plant)))
        self.courier = Courier(core, to)

    @property
    def settings(self) -> Plant:
        return self.courier.to.plant

    @property
    def withholds_in_test(self) -> bool:
        """Whether test mode keeps any of its activations at the gateway."""
        mapped = self.courier.to.mapped
        carried = (signal for signal in ACTIVATIONS if demands.carrier(signal, mapped))
        through_limit = "srap" in self.settings.services and any(s not in mapped for s in carried)
        return "test_mode" not in mapped or through_limit

    def keeps_link(self, site: Site, plant: Plant) -> bool:
        return _wiring(site, plant) == self._wiring

    def change(self, site: Site, plant: Plant) -> None:
        """Take on new settings, and unless it `keeps_link` a new link, which is yet to be run."""
        link = self.courier.to.link
        if not self.keeps_link(site, plant):
            self._wiring = _wiring(site, plant)
            if self.courier.up:
                self.link_changed(False, "its settings were changed")
            link = self._new_link(plant, plant_signals(site, plant))
        self._deadbands = _deadbands(site, plant)
        self.courier.redirect(_destination(site, plant, link))

    def retire(self) -> None:
        """The plant has left the site. Whatever its closing link still says is ignored."""
        self._retired = True
        for signal in list(self.courier.standing):
            self.courier.drop(signal, None)
        self.courier.steering = None
        self._core.history.forget(self.name)

    def good(self, signal: str) -> float | None:
        reading = self.readings.get(signal)
        return reading.value if reading and reading.good else None

    def measured(self, signal: str, reading: Reading) -> None:
        before = self.readings.get(signal)
        same_quality = before is not None and before.quality == reading.quality
        if same_quality and before is not None and before.value == reading.value:
            return
        self.readings[signal] = reading
        tell = not same_quality or abs(reading.value - self._told[signal]) > self._deadbands[signal]
        if tell:
            self._told[signal] = reading.value
        self._core.board.publish((self.name, signal), reading, tell)
        for pps in self.mirrors:
            self._core.board.publish((pps, signal), reading, tell)
        self._core.history.record(self.name, signal, reading)

    def link_changed(self, up: bool, detail: str) -> None:
        first, self.detail = self.detail is None, detail
        if self._retired or (up == self.courier.up and not first):
            return
        self._core.recorder.record(Kind.PLANT_LINK, self.name, {"up": up, "detail": detail})
        self.courier.link_changed(up)
        self._core.board.show((self.name, "link"), float(up))
        self._core.alarms.set(Code.PLANT_LINK, self.name, None if up else detail)
        if not up:
            for signal, last in list(self.readings.items()):
                self.measured(signal, Reading(last.value, INVALID | NOT_TOPICAL, now_us()))

    def restarted(self) -> None:
        self.courier.restarted()

    def forgot(self, signal: str, detail: str) -> None:
        self.courier.forgot(signal, detail)

    def echoed(self, signal: str, reading: Reading) -> None:
        fields = {"echo": signal, "reading": reading.value, "quality": reading.quality}
        if reading.tagged:
            fields["tag_us"] = reading.time_us
        self._core.recorder.record(Kind.PLANT_ECHO, self.name, fields)

    def _new_link(self, plant: Plant, signals: Profile) -> PlantLink:
        link = plant.link
        if isinstance(link, Iec104Plant):
            points = {name: s for name, s in signals.items() if isinstance(s, Iec104Signal)}
            return Client(link, points, self, self.frames)
        registers = {name: s for name, s in signals.items() if isinstance(s, Register)}
        return self._buses.link(link, registers, self, self.frames, plant.max_power_mw)


def _wiring(site: Site, plant: Plant) -> object:
    """Everything that a link is built from."""
    return plant.link, plant_profile(site, plant), plant.max_power_mw, plant.nominal_kv


def _destination(site: Site, plant: Plant, link: PlantLink) -> Destination:
    profile = plant_profile(site, plant)
    # Devices turn down more than 100 %, which would leave an earlier, lower limit in force.
    is_share = "p_limit" in profile and profile["p_limit"].unit in ("%", "pu")
    highest_mw = plant.max_power_mw if is_share else math.inf
    return Destination(plant, site.rules, frozenset(profile), link, highest_mw)


def _deadbands(site: Site, plant: Plant) -> dict[str, float]:
    percent = plant.deadband_percent
    share = (site.station.deadband_percent if percent is None else percent) / 100
    wholes = (plant.max_power_mw, plant.max_power_mw, plant.nominal_kv or 0.0)
    return {signal: share * whole for signal, whole in zip(MEASUREMENTS, wholes, strict=True)}
