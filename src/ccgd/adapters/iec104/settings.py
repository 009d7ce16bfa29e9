"""Site keys of IEC 104 links."""

from typing import Annotated, Literal

from pydantic import Field

from ccgd.adapters.settings import Listener, Port, Scaled, Seconds, Settings, Tls

Address = Annotated[int, Field(ge=1, le=0xFFFFFF)]
CommonAddress = Annotated[int, Field(ge=1, le=0xFFFE)]


class Iec104Timing(Settings):
    t0: Seconds = Field(30, description="Seconds to establish a connection")
    t1: Seconds = Field(15, description="Seconds to wait for an acknowledgement")
    t2: Seconds = Field(10, description="Seconds before acknowledging when there is no data")
    t3: Seconds = Field(20, description="Idle seconds before a test frame")
    k: int = Field(12, ge=1, le=32767, description="Frames sent without acknowledgement")
    w: int = Field(8, ge=1, le=32767, description="Frames received before acknowledging")
    time_zone: str = Field("UTC", description="Zone of the link's time tags, such as Europe/Madrid")


class Iec104Centre(Listener, Iec104Timing):
    port: Port = Field(2404, description="TCP port")


class Iec104Plant(Iec104Timing):
    host: str = Field(description="The plant's address")
    port: Port = Field(2404, description="TCP port")
    common_address: CommonAddress = Field(1, description="The plant's common address of ASDU")
    profile: str = Field(description="Name of the profile that maps its signals")
    tls: Tls | None = Field(None, description="Mutual TLS")


class Iec104Signal(Scaled):
    address: Address = Field(description="Information object address")
    type: Literal["single", "double", "float", "scaled", "normalised"] = Field(
        description="Kind of point or command"
    )
    echo: Address | None = Field(None, description="Point at which the plant echoes this command")
