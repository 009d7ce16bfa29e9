"""Site keys of the MQTT publisher."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from ccgd.adapters.host import Host
from ccgd.adapters.settings import Port, Seconds, Secret, Settings, SitePath, Tls
from ccgd.words import Phrase


class MqttTls(Settings):
    """TLS 1.2 or later. The broker's certificate must carry `host`."""

    ca: SitePath | None = Field(
        None, description="Authority that signed the broker's certificate; else the system's"
    )
    certificate: SitePath | None = Field(None, description="Our certificate, if the broker asks")
    key: SitePath | None = Field(None, description="Our private key, PEM")
    key_password: Secret | None = Field(None, description="Password of an encrypted key")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.certificate or self.key or self.key_password) and self.mutual is None:
            raise ValueError(Phrase("site.own_certificate"))
        return self

    @property
    def mutual(self) -> Tls | None:
        if not (self.certificate and self.key and self.ca):
            return None
        return Tls(
            certificate=self.certificate, key=self.key, key_password=self.key_password, ca=self.ca
        )


class MqttSettings(Settings):
    host: Host = Field(min_length=1, description="The broker's address")
    port: Port | None = Field(None, description="TCP port: 1883, or 8883 with `tls`, unless given")
    prefix: str | None = Field(
        None,
        min_length=1,
        max_length=200,
        description="What every topic begins with; else `ccgd/` and the site's name",
    )
    client_id: str | None = Field(
        None,
        min_length=1,
        max_length=200,
        coerce_numbers_to_str=True,
        description="Client identifier; else one made from this machine's name and the data folder",
    )
    username: str | None = Field(
        None, max_length=1000, coerce_numbers_to_str=True, description="User name at the broker"
    )
    password: Secret | None = Field(None, description="Where that user's password is kept")
    tls: MqttTls | None = Field(None, description="TLS; `{}` trusts the system's authorities")
    interval_s: Seconds = Field(1, ge=0.1, description="Seconds between looks at the plants")

    @field_validator("host")
    @classmethod
    def _no_url(cls, host: str) -> str:
        if "/" in host or "@" in host or host.count(":") == 1:
            raise ValueError(Phrase("site.host_alone"))
        return host

    @field_validator("prefix")
    @classmethod
    def _publishable(cls, prefix: str | None) -> str | None:
        if prefix is None:
            return None
        if "+" in prefix or "#" in prefix or not prefix.isprintable():
            raise ValueError(Phrase("site.topic_signs"))
        if prefix.startswith("$") or not prefix.rstrip("/"):
            raise ValueError(Phrase("site.prefix_signs"))
        return prefix.rstrip("/")

    @model_validator(mode="after")
    def _password_has_a_user(self) -> Self:
        if self.password and self.username is None:
            raise ValueError(Phrase("site.password_alone"))
        return self

    @property
    def tcp_port(self) -> int:
        return self.port or (8883 if self.tls else 1883)

    @property
    def place(self) -> str:
        return f"{self.host}:{self.tcp_port}"
