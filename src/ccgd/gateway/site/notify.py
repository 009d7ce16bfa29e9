"""Site keys of notification."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SecretStr, field_serializer, field_validator, model_validator

from ccgd.adapters.settings import Secret, Settings, SitePath
from ccgd.words import Phrase

HIDDEN_URL = "hidden://"
"""What every copy of the settings has in place of a URL, which may hold a password or a token."""

_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://")
_Names = tuple[Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)], ...]


class NotifyTarget(Settings):
    url: SecretStr | Secret | None = Field(
        None, description="An Apprise URL, or `{file: PATH}` or `{env: VARIABLE}` that holds one"
    )
    file: SitePath | None = Field(None, description="Short for `url: {file: PATH}`")
    env: str | None = Field(None, description="Short for `url: {env: VARIABLE}`")
    name: str | None = Field(
        None, min_length=1, max_length=100, description="Its name in alarms; else its position"
    )
    priority: int = Field(1, ge=1, le=3, description="The lowest priority that it is sent")
    activations: bool = Field(False, description="Also send it the notice of every activation")
    plants: _Names = Field((), description="Only the alarms of these plants, groups or units")
    owners: _Names = Field((), description="Only the alarms of these owners' plants")
    escalate_after_s: float = Field(
        0, ge=0, description="Only an alarm that nobody has acknowledged for this long"
    )
    heartbeat_s: float | None = Field(
        None, ge=1, description="For a watchdog: it gets a sign of life this often, and no alarms"
    )
    language: Literal["es", "en"] = Field("es", description="Of its messages")

    @model_validator(mode="before")
    @classmethod
    def _url_in_its_place(cls, given: Any) -> Any:
        """Any other key is shown in messages and stored."""
        if isinstance(given, str):
            return {"url": given}
        if isinstance(given, dict):
            others = [given.get("url") if isinstance(given.get("url"), dict) else None]
            others += [value for key, value in given.items() if key != "url"]
            if _URL.search(str(others)):
                raise ValueError(Phrase("notify.url_misplaced"))
        return given

    @field_validator("url", mode="before")
    @classmethod
    def _is_url(cls, url: Any) -> Any:
        if isinstance(url, str) and not _URL.match(url := url.strip()):
            raise ValueError(Phrase("notify.not_a_url"))
        return url

    @field_serializer("url")
    def _hidden(self, url: SecretStr | Secret | None) -> Secret | str | None:
        return HIDDEN_URL if isinstance(url, SecretStr) else url

    @model_validator(mode="after")
    def _one_job(self) -> Self:
        if sum(each is not None for each in (self.url, self.file, self.env)) != 1:
            raise ValueError(Phrase("notify.one_url"))
        chooses = self.plants or self.owners or self.activations or self.escalate_after_s
        if self.heartbeat_s and (chooses or self.priority != 1):
            raise ValueError(Phrase("notify.heartbeat_alone"))
        return self

    @property
    def source(self) -> SecretStr | Secret:
        return self.url or Secret(file=self.file, env=self.env)

    def label(self, position: int) -> str:
        """`position` counts from 0."""
        return self.name or f"notify[{position + 1}]"

    def revealed(self) -> dict[str, Any]:
        """With its URL, for the notifier alone."""
        settings = self.model_dump(mode="json", exclude_defaults=True)
        if isinstance(self.url, SecretStr):
            settings["url"] = self.url.get_secret_value()
        return settings
