"""Site keys of the console."""

from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from ccgd.adapters.host import Host
from ccgd.adapters.settings import Port, Secret, Settings, SitePath, Tls, is_loopback
from ccgd.words import Phrase, joined

USERS_FILE = "users.json"


class ConsoleTls(Settings):
    """TLS 1.2 or later. Browsers are asked for no certificate."""

    certificate: SitePath = Field(description="Our certificate and its chain, PEM")
    key: SitePath = Field(description="Our private key, PEM")
    key_password: Secret | None = Field(None, description="Password of an encrypted key")

    @property
    def as_link(self) -> Tls:
        """For the links' loader, which explains every fault. No peer is checked, so any CA does."""
        return Tls(**dict(self), ca=self.certificate)


class ConsoleSettings(Settings):
    host: Host = Field("127.0.0.1", description="Address to listen on")
    port: Port = Field(8080, description="TCP port")
    tls: ConsoleTls | None = Field(None, description="Serve HTTPS; needed beyond loopback")
    users: SitePath | None = Field(
        None,
        description="File that `ccgd user` keeps; needed beyond loopback, else `DATA/users.json`",
    )
    names: tuple[str, ...] = Field(
        (), description="Host names that browsers use for it, besides `host` and localhost"
    )
    token: Secret | None = Field(
        None, description="Bearer token with which Prometheus and scripts read, with no login"
    )
    session_h: float = Field(12, gt=0, le=8760, description="Hours that a login lasts")

    @field_validator("names")
    @classmethod
    def _bare_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if any(not name or set(name) & set("/:* ") for name in names):
            raise ValueError(Phrase("site.bare_names"))
        return names

    @model_validator(mode="after")
    def _guarded_beyond_loopback(self) -> Self:
        lacking = [key for key in ("tls", "users") if getattr(self, key) is None]
        if lacking and not self.on_loopback:
            raise ValueError(
                Phrase("site.console_unguarded", host=self.host, lacking=joined(lacking, "and"))
            )
        return self

    @property
    def on_loopback(self) -> bool:
        return is_loopback(self.host)

    def users_path(self, data: Path) -> Path:
        return self.users or data / USERS_FILE
