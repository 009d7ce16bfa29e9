"""Site keys of the journal and the history."""

from pydantic import Field

from ccgd.adapters.settings import Seconds, Settings


class JournalSettings(Settings):
    sign_every_s: Seconds = Field(60, description="Seconds between signatures of the chain's head")


class HistorySettings(Settings):
    retention_days: float = Field(400, gt=0, description="Days that measurements are kept")
