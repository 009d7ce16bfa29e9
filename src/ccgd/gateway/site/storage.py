"""Site keys of the journal and the history."""

from pydantic import Field

from ccgd.adapters.settings import Seconds, Settings, SitePath


class JournalSettings(Settings):
    sign_every_s: Seconds = Field(60, description="Seconds between signatures of the chain's head")
    key: SitePath | None = Field(
        None, description="Ed25519 private key, PEM; unless given, one is made in the data folder"
    )


class HistorySettings(Settings):
    retention_days: float = Field(400, gt=0, description="Days that measurements are kept")
    min_free_mb: float = Field(
        200, ge=0, description="Free disk space that the history leaves for the journal"
    )
    thin_after_days: float | None = Field(
        None, ge=1, description="Age at which a day is thinned; unless given, none is"
    )
    warn_days: float = Field(
        30, ge=0, le=3000, description="Days of disk left under which `disk_filling` is raised"
    )
