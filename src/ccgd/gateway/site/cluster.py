"""Site keys of a pair."""

from typing import Annotated, Any, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from ccgd.adapters.settings import Seconds, Settings, Tls
from ccgd.words import Phrase

ETCD_PORT = 2379


def _key_name(name: str) -> str:
    if "/" in name or not name.isprintable() or name != name.strip():
        raise ValueError(Phrase("pair.bad_name"))
    return name


def _member_url(url: str) -> str:
    try:
        parts = urlsplit(url.strip())
        is_plain = not (parts.path.strip("/") or parts.query or parts.fragment or parts.username)
        if parts.scheme in ("http", "https") and parts.hostname and is_plain and parts.port != 0:
            return f"{parts.scheme}://{parts.netloc}"
    except ValueError:
        pass
    raise ValueError(Phrase("pair.bad_url"))


KeyName = Annotated[
    str, Field(min_length=1, max_length=60, coerce_numbers_to_str=True), AfterValidator(_key_name)
]


class ClusterSettings(Settings):
    name: KeyName = Field(description="The pair's name: the same on both nodes, and on no other")
    node: KeyName = Field(description="This node's name")
    etcd: tuple[Annotated[str, AfterValidator(_member_url)], ...] = Field(
        min_length=1, description="Client URL of each etcd member, the nearest first"
    )
    tls: Tls | None = Field(None, description="Mutual TLS towards etcd, for `https` URLs")
    lease_s: int = Field(
        1, ge=1, le=60, description="Silence of the active node after which the standby takes over"
    )
    unreachable_s: Seconds | None = Field(
        5, description="Time without most of its plants after which a node hands over; null: never"
    )

    @field_validator("etcd", mode="before")
    @classmethod
    def _as_etcdctl_takes_them(cls, urls: Any) -> Any:
        return urls.split(",") if isinstance(urls, str) else urls

    @model_validator(mode="after")
    def _tls_fits(self) -> Self:
        if any(url.startswith("https:") != (self.tls is not None) for url in self.etcd):
            raise ValueError(Phrase("pair.tls_mismatch"))
        return self
