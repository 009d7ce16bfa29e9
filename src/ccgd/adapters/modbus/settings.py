"""Site keys of Modbus links."""

from typing import Literal

from pydantic import Field

from ccgd.adapters.settings import Listener, Port, Scaled, Seconds, Settings, Tls

Table = Literal["coil", "discrete", "input", "holding"]
RegisterType = Literal[
    "bool", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"
]


class ModbusCentre(Listener):
    port: Port = Field(502, description="TCP port")


class ModbusPlant(Settings):
    host: str | None = Field(None, description="The plant's address, unless it is on `serial`")
    port: Port = Field(502, description="TCP port")
    unit_id: int = Field(1, ge=0, le=255, description="Unit identifier")
    profile: str = Field(description="Name of the profile that maps its signals")
    poll_s: Seconds = Field(1, description="Seconds between readings")
    tls: Tls | None = Field(None, description="Mutual TLS")


class Register(Scaled):
    table: Table = Field(description="Modbus table")
    address: int = Field(ge=0, le=65535, description="Address as on the wire, from 0")
    type: RegisterType = Field(description="How the value is stored")
    word_order: Literal["big", "little"] = Field("big", description="High or low word first")
