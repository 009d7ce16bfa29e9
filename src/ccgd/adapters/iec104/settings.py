"""Site keys of IEC 104 links."""

from typing import Annotated, Literal, NamedTuple, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, model_validator

from ccgd.adapters.host import Host
from ccgd.adapters.settings import Listener, Port, Scaled, Seconds, Settings, Tls
from ccgd.words import Phrase


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(Phrase("site.not_a_zone", name=name)) from None
    return name


_MAX_QU = 31
Address = Annotated[int, Field(ge=1, le=0xFFFFFF)]
PlantAddress = Annotated[int, Field(ge=0, le=0xFFFFFF)]
"""The standard keeps 0 for "no object", but some RTUs number their points from it."""
CommonAddress = Annotated[int, Field(ge=1, le=0xFFFE)]
PointType = Literal["single", "double", "float", "scaled", "normalised", "step", "counter"]
Zone = Annotated[str, AfterValidator(_known_zone)]
T0 = Annotated[Seconds, Field(description="Seconds to establish a connection")]
T1 = Annotated[Seconds, Field(description="Seconds to wait for an acknowledgement")]
T2 = Annotated[Seconds, Field(description="Seconds before acknowledging when there is no data")]
T3 = Annotated[Seconds, Field(description="Idle seconds before a test frame")]


class Iec104Timing(Settings):
    t0: T0 = 30
    t1: T1 = 15
    t2: T2 = 10
    t3: T3 = 20
    k: int = Field(12, ge=1, le=32767, description="Frames sent without acknowledgement")
    w: int = Field(8, ge=1, le=32767, description="Frames received before acknowledging")
    time_zone: Zone = Field(
        "UTC", description="Zone of the link's time tags, such as Europe/Madrid"
    )


class Iec104Centre(Listener, Iec104Timing):
    port: Port = Field(2404, description="TCP port")
    require_select: bool = Field(False, description="Refuse an execute that had no select")
    select_timeout_s: Seconds = Field(10, description="Seconds for which a select holds")
    always_tagged: bool = Field(
        False, description="Time tags in interrogations too, for a centre with one type a point"
    )
    cyclic_s: Annotated[float, Field(ge=0.1)] | None = Field(
        None, description="Seconds between cyclic transmissions of every measurement"
    )
    event_buffer: int = Field(
        50_000, ge=2, le=10_000_000, description="Events kept while the centre is not taking them"
    )


class Path(NamedTuple):
    host: str
    port: int


class Iec104Plant(Iec104Timing):
    """Timers shorter than the standard's, to find a dead plant in time for an order."""

    t0: T0 = 10
    t1: T1 = 4
    t2: T2 = 2
    t3: T3 = 5
    host: Host = Field(min_length=1, description="The plant's address")
    port: Port = Field(2404, description="TCP port")
    second_host: Host | None = Field(
        None, min_length=1, description="The plant's address by a redundant path"
    )
    second_port: Port | None = Field(None, description="TCP port of that path, if it differs")
    common_address: CommonAddress = Field(1, description="The plant's common address of ASDU")
    profile: str = Field(description="Name of the profile that maps its signals")
    select: bool = Field(False, description="Select each command before executing it")
    time_tags: bool = Field(False, description="Send commands with a time tag")
    confirmation: Literal["act_con", "act_term", "echo"] = Field(
        "act_con",
        description="Reply that counts as delivery: `act_term` for another gateway, `echo` to "
        "believe only a command's `echo`, where it has one",
    )
    command_timeout_s: Seconds = Field(4, description="Seconds to wait for that reply")
    silence_s: Seconds = Field(
        2.5,
        description="Seconds in which the plant must acknowledge a command, or else answer a "
        "test frame, to keep its connection",
    )
    interrogate: bool = Field(True, description="False for a plant that refuses all interrogation")
    interrogation_timeout_s: Seconds = Field(
        15, description="Seconds that the plant may take over an interrogation"
    )
    interrogation_s: Seconds = Field(300, description="Seconds between general interrogations")
    counter_interrogation_s: Seconds = Field(
        60, description="Seconds between counter interrogations, where the profile has a counter"
    )
    echo_grace_s: Seconds = Field(
        5, description="Seconds for which an `echo` may differ before the order is sent again"
    )
    heartbeat_s: Seconds = Field(
        10, description="Seconds without a change of `heartbeat` after which data is frozen"
    )
    watchdog_s: Seconds = Field(1, description="Seconds between changes of `watchdog`")
    tls: Tls | None = Field(None, description="Mutual TLS")

    @property
    def paths(self) -> tuple[Path, ...]:
        first = Path(self.host.lower(), self.port)
        second = Path((self.second_host or self.host).lower(), self.second_port or self.port)
        return (first,) if first == second else (first, second)


def shared_settings(plants: list[Iec104Plant]) -> Iec104Plant:
    """The settings of a connection that these plants share: those that suit the slowest."""
    base = max(plants, key=lambda plant: len(plant.paths))
    longest = {key: max(getattr(p, key) for p in plants) for key in ("t0", "t1", "silence_s")}
    least = {key: min(getattr(p, key) for p in plants) for key in ("t2", "t3", "k", "w")}
    return base.model_copy(update=longest | least)


class Iec104Signal(Scaled):
    address: PlantAddress = Field(description="Information object address")
    type: PointType = Field(
        description="Kind of point or command; a normalised raw value runs from -1 to 1"
    )
    echo: PlantAddress | None = Field(
        None, description="Point at which the plant echoes this command"
    )
    select: bool | None = Field(None, description="Overrides the link's `select` for this command")
    qualifier: int = Field(
        0,
        ge=0,
        le=127,
        description="A setpoint's QL, or a switch's QU to 31: 1 short pulse, 2 long, 3 persistent",
    )

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.scale == 0:
            raise ValueError(Phrase("site.zero_scale"))
        if self.qualifier > _MAX_QU and self.type in ("single", "double"):
            raise ValueError(Phrase("site.qualifier", type=self.type, most=_MAX_QU))
        return self
