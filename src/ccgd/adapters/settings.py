"""Settings that every protocol shares. Each field's description is its line in the manual."""

from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    IPvAnyNetwork,
    ValidationInfo,
    model_validator,
)

from ccgd.adapters.host import Host
from ccgd.words import Phrase


class Settings(BaseModel):
    """Frozen, so that a reload finds what changed by comparing."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _beside_site(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / path


SitePath = Annotated[Path, AfterValidator(_beside_site)]
"""A path relative to the site file, whose folder comes as `folder` in the validation context."""
Port = Annotated[int, Field(ge=1, le=65535)]
Seconds = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(gt=0, le=1)]
Amount = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Unit = Literal["W", "kW", "MW", "var", "kvar", "Mvar", "V", "kV", "%", "pu"]


class Secret(Settings):
    """Where a secret is kept. The secret itself is never in the site."""

    file: SitePath | None = Field(None, description="File that holds it")
    env: str | None = Field(None, description="Environment variable that holds it")

    @model_validator(mode="after")
    def _one_place(self) -> "Secret":
        if (self.file is None) == (self.env is None):
            raise ValueError(Phrase("site.file_or_env"))
        return self


class Tls(Settings):
    """Mutual TLS, version 1.2 or later."""

    certificate: SitePath = Field(description="Our certificate, PEM")
    key: SitePath = Field(description="Our private key, PEM")
    key_password: Secret | None = Field(None, description="Password of an encrypted key")
    ca: SitePath = Field(
        description="Authority, root or issuing, that signed the peer's certificate, and its CRLs"
    )
    peer_name: str | None = Field(
        None, description="Name that the peer's certificate must carry; for a plant, its host"
    )


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Listener(Settings):
    host: Host = Field("127.0.0.1", description="Address to listen on")
    port: Port = Field(description="TCP port")
    allow: tuple[IPvAnyNetwork, ...] = Field(
        (), description="Addresses or networks that may connect; needed beyond loopback without tls"
    )
    tls: Tls | None = Field(None, description="Mutual TLS")


class Scaled(Settings):
    """A plant's signal. Adapters use `scale` alone: the site folds `unit` into it first."""

    scale: float = Field(1.0, description="The raw value times this is in `unit`")
    unit: Unit | str | None = Field(
        None, description="MW, Mvar or kV unless given; for an own signal, its own or one like it"
    )
    invert: bool = Field(
        False, description="An own state or switch is the other way round at the device"
    )
    rounding: Literal["nearest", "down"] | None = Field(
        None, description="How a value becomes an integer: down for `p_limit`, else nearest"
    )
