"""The shape of the site file. Checks that span several keys are in `checks`."""

from collections.abc import Sequence
from functools import cached_property
from math import fsum
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import Discriminator, Field, Tag, model_validator

from ccgd.adapters.clock import ClockSettings
from ccgd.adapters.habits import Habits
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.iec104.settings import (
    Address,
    CommonAddress,
    Iec104Centre,
    Iec104Plant,
    Iec104Signal,
)
from ccgd.adapters.modbus.settings import ModbusCentre, ModbusPlant, Register, RegisterType
from ccgd.adapters.settings import Seconds, Settings, SitePath
from ccgd.gateway.site.cluster import ClusterSettings
from ccgd.gateway.site.console import ConsoleSettings
from ccgd.gateway.site.limits import LimitRules, ReserveRules
from ccgd.gateway.site.mappings import FileMapping
from ccgd.gateway.site.mqtt import MqttSettings
from ccgd.gateway.site.notify import NotifyTarget
from ccgd.gateway.site.own_signals import InterrogationGroup, OwnSignal
from ccgd.gateway.site.plausible import PlausibleRules
from ccgd.gateway.site.signals import Service
from ccgd.gateway.site.srad import SradRules, SradSettings
from ccgd.gateway.site.srap import SrapRules, SrapSettings
from ccgd.gateway.site.storage import HistorySettings, JournalSettings
from ccgd.gateway.site.voltage import VoltageRules, VoltageSettings
from ccgd.words import Phrase

FORMAT_VERSION = 1
LAST_ADDRESS = 0xFFFFFF

Protocol = Literal["modbus", "iec104"]
Name = Annotated[str, Field(min_length=1, max_length=100, coerce_numbers_to_str=True)]


def _protocol(signal: Any) -> str:
    if not isinstance(signal, dict):
        return "modbus" if isinstance(signal, Register) else "iec104"
    # By its type too, so that a register without its table is told just that.
    is_register = "table" in signal or signal.get("type") in get_args(RegisterType)
    return "modbus" if is_register else "iec104"


ProfileSignal = Annotated[
    Annotated[Register, Tag("modbus")] | Annotated[Iec104Signal, Tag("iec104")],
    Discriminator(_protocol),
]
Profile = dict[str, ProfileSignal]


class BuiltInProfile(Settings):
    """A file under config/profiles."""

    description: str = Field(description="The device that it maps")
    verified: bool = Field(description="False where the map comes from third-party notes")
    unit_id: int | None = Field(None, description="The device's usual Modbus unit identifier")
    signals: Profile = Field(description="The map itself")


class RoleAddresses(Settings):
    claim: Address = Field(description="Single command by which a centre claims the role")
    following: Address = Field(description="Float: position, from 1, of the centre obeyed")


class Station(Settings):
    common_address: CommonAddress = Field(1, description="Common address of ASDU")
    role: RoleAddresses | None = Field(None, description="Left out where there is one centre")
    max_command_age_s: Seconds = Field(
        30, description="Time tags further off than this are refused"
    )
    deadband_percent: float = Field(
        0, ge=0, description="Of maximum power or nominal voltage: smaller changes are not sent"
    )
    interrogation_groups: dict[InterrogationGroup, tuple[str, ...]] = Field(
        {}, description="The signals of each IEC 104 group, 1 to 16; for counters, 1 to 4"
    )
    bastidor: bool = Field(
        False, description="This gateway is at the plant, and its centre may set test mode"
    )


class Centre(Settings):
    name: Name = Field(description="Name in the journal")
    iec104: Iec104Centre | None = Field(None, description="Serve it over IEC 104")
    modbus: ModbusCentre | None = Field(None, description="Serve it over Modbus TCP")
    iccp: IccpCentre | None = Field(None, description="Serve it over ICCP (TASE.2)")

    @model_validator(mode="after")
    def _one_link(self) -> "Centre":
        if [self.iec104, self.modbus, self.iccp].count(None) != 2:
            raise ValueError(Phrase("iccp.one_link"))
        return self

    @property
    def link(self) -> Iec104Centre | ModbusCentre | IccpCentre:
        link = self.iec104 or self.modbus or self.iccp
        assert link is not None
        return link

    @property
    def protocol(self) -> Protocol | Literal["iccp"]:
        """The key that holds its link."""
        return "iccp" if self.iccp else "modbus" if self.modbus else "iec104"


class Addressed(Settings):
    """Anything with signals of its own towards the centres."""

    name: Name = Field(description="Unique among plants, groups, programming units and PPSs")
    base_address: int = Field(
        ge=0, le=LAST_ADDRESS, description="Its signals' offsets count from here"
    )
    addresses: dict[str, Address] = Field(
        {}, description="Addresses by signal name, such as `p` or `srap_fast_echo`, that differ"
    )


class Plant(Addressed):
    max_power_mw: float = Field(gt=0, description="Maximum production or consumption")
    nominal_kv: float | None = Field(None, gt=0, description="Needed for voltage control")
    kind: Literal["generator", "consumer", "storage"] | None = Field(
        None, description="A consumer if it has the `srad` service, else a generator, unless given"
    )
    cups: str | None = Field(None, description="Supply point code")
    telephone: str | None = Field(None, description="Whom to call at the plant")
    owner: str | None = Field(None, description="The company that owns it")
    zone: str | None = Field(None, description="Its region or part of the grid, in your own words")
    services: tuple[Service, ...] = Field((), description="Any of srap, srad, limit and voltage")
    deadband_percent: float | None = Field(None, ge=0, description="In place of the station's")
    modbus: ModbusPlant | None = Field(None, description="Reach it over Modbus")
    iec104: Iec104Plant | None = Field(None, description="Reach it over IEC 104")
    srap: SrapSettings = Field(SrapSettings(), description="Its SRAP target")
    tested_without_test_mode: bool = Field(
        False, description="Its SRAP tests use `--skip test-mode`, so `validate` need not warn"
    )
    voltage: VoltageSettings = Field(VoltageSettings(), description="Its voltage control")
    simulated: Habits = Field(Habits(), description="Habits for its simulator; no effect on a link")

    @model_validator(mode="after")
    def _one_link(self) -> "Plant":
        if (self.iec104 is None) == (self.modbus is None):
            raise ValueError(Phrase("site.one_link"))
        return self

    @property
    def link(self) -> Iec104Plant | ModbusPlant:
        link = self.iec104 or self.modbus
        assert link is not None
        return link

    @property
    def protocol(self) -> Protocol:
        """The key that holds its link."""
        return "modbus" if self.modbus else "iec104"

    @property
    def consumes(self) -> bool:
        return self.kind == "consumer" if self.kind else "srad" in self.services

    @property
    def only_generates(self) -> bool:
        return self.kind != "storage" and not self.consumes


class Group(Addressed):
    """Plants that the centres see, and order, as one installation (P.O. 3.11 §4)."""

    plants: tuple[Name, ...] = Field(min_length=1, description="Its members")
    services: tuple[Literal["srap", "limit"], ...] = Field(
        (), description="Any of srap and limit, which every member must have; none for sums alone"
    )
    telephone: str | None = Field(None, description="Whom to call about it")
    owner: str | None = Field(None, description="The company that answers for it")
    zone: str | None = Field(None, description="Its region or part of the grid, in your own words")
    deadband_percent: float | None = Field(None, ge=0, description="In place of the station's")

    def as_plant(self, members: Sequence[Plant]) -> Plant:
        """What it is judged as. Its link is only there to say how often its sum is fresh."""
        slowest = max(members, key=lambda plant: plant.modbus.poll_s if plant.modbus else 0)
        generates = all(plant.only_generates for plant in members)
        consumes = all(plant.consumes for plant in members)
        return Plant.model_construct(
            **{key: value for key, value in self if key != "plants"},
            max_power_mw=fsum(plant.max_power_mw for plant in members),
            kind="generator" if generates else "consumer" if consumes else "storage",
            srap=SrapSettings(target_mw=fsum(plant.srap.final_mw for plant in members)),
            modbus=slowest.modbus,
            iec104=slowest.iec104,
        )


class ProgrammingUnit(Addressed):
    srad: SradSettings = Field(description="Its SRAD commitment")
    plants: tuple[Name, ...] = Field(min_length=1, description="Its physical units")


class Pps(Addressed):
    """Plants that follow one voltage setpoint together (P.O. 7.4 §6.2.2)."""

    nominal_kv: float = Field(gt=0, description="Nominal voltage at the PPS")
    meter: Name = Field(description="Entry under `plants` that measures P, Q and U at the PPS")
    plants: tuple[Name, ...] = Field(min_length=1, description="The providers behind it")
    voltage: VoltageSettings = Field(VoltageSettings(), description="Its voltage control")


class Rules(Settings):
    """Regulatory parameters. Override one when the operator revises it."""

    forwarding_s: Seconds = Field(5, description="From an order's arrival to its confirmation")
    plausible: PlausibleRules = Field(PlausibleRules(), description="Measurements to believe")
    srap: SrapRules = Field(SrapRules(), description="P.O. 3.11")
    srad: SradRules = Field(SradRules(), description="P.O. 7.5")
    voltage: VoltageRules = Field(VoltageRules(), description="P.O. 7.4")
    limits: LimitRules = Field(LimitRules(), description="P.O. 3.2")
    reserve: ReserveRules = Field(ReserveRules(), description="P.O. 3.9")


class Site(Settings):
    version: Literal[1] = Field(1, description="Version of this format")
    name: Name = Field(description="Name of the control centre, on the console and in reports")
    data: SitePath = Field(
        Path("data"), validate_default=True, description="Folder of the journal and the history"
    )
    logo: SitePath | None = Field(None, description="PNG or JPEG for the head of reports")
    station: Station = Field(Station(), description="What every centre sees")
    centres: tuple[Centre, ...] = Field(min_length=1, description="Who gives orders, main first")
    signals: dict[str, OwnSignal] = Field({}, description="The site's own signals, by name")
    profiles: dict[str, Profile] = Field(
        {},
        description="Maps from signals to a device's addresses. `extends` adds to a built-in one",
    )
    plants: tuple[Plant, ...] = Field((), description="Plants, loads and meters")
    groups: tuple[Group, ...] = Field((), description="Plants that act as one installation")
    programming_units: tuple[ProgrammingUnit, ...] = Field((), description="SRAD providers")
    pps: tuple[Pps, ...] = Field((), description="Groups in joint voltage control")
    rules: Rules = Field(Rules(), description="Regulatory parameters")
    mappings: dict[str, FileMapping] = Field({}, description="Ways to read files, by name")
    clock: ClockSettings = Field(ClockSettings(), description="Where the clock's state comes from")
    journal: JournalSettings = Field(JournalSettings(), description="Signing of the journal")
    history: HistorySettings = Field(HistorySettings(), description="Keeping of measurements")
    console: ConsoleSettings | None = Field(None, description="Serve the console")
    cluster: ClusterSettings | None = Field(None, description="Run as one node of a pair")
    mqtt: MqttSettings | None = Field(None, description="Publish to a broker")
    notify: tuple[NotifyTarget, ...] = Field((), description="Who is sent alarms")

    @cached_property
    def plants_by_name(self) -> dict[str, Plant]:
        return {plant.name: plant for plant in self.plants}

    @cached_property
    def groups_by_name(self) -> dict[str, Group]:
        return {group.name: group for group in self.groups}

    @cached_property
    def installations(self) -> dict[str, Plant]:
        """Whatever takes SRAP and limits, and is judged on its P: plants, and groups as plants."""
        plants = self.plants_by_name
        return plants | {
            group.name: group.as_plant([plants[name] for name in group.plants])
            for group in self.groups
        }

    def members(self, installation: str) -> tuple[str, ...]:
        """The plants of a group; or, of a plant, itself."""
        group = self.groups_by_name.get(installation)
        return group.plants if group else (installation,)

    @property
    def owners(self) -> "tuple[Plant | Group | ProgrammingUnit | Pps, ...]":
        """Everything that has addresses."""
        return (*self.plants, *self.groups, *self.programming_units, *self.pps)
