"""What a test is of. It is journalled when the test begins, so the journal is all its state."""

import re
import unicodedata
from enum import StrEnum
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ccgd.errors import InputError
from ccgd.gateway.compliance import timeline
from ccgd.gateway.services.availability import local
from ccgd.gateway.site.model import Group, Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.voltage import VoltageSettings
from ccgd.words import Phrase

VERSION = 2
"""A voltage test of version 1 had no steps for the grid, emergencies or the declared capacity."""
_LONGEST_SLUG = 40

Service = Literal["srap", "voltage", "srad"]
Subject = Plant | Group | Pps | ProgrammingUnit


class Topic(StrEnum):
    """Of the journal's notes. Each names its `test`."""

    BEGAN = timeline.TEST_BEGAN
    RESUMED = "qualification_resumed"
    CALL = "qualification_call"
    ENDED = timeline.TEST_ENDED


class Opening(BaseModel):
    """How things stood when the test began, so that its extract needs no earlier event."""

    centres_up: tuple[str, ...] = ()
    plants_up: tuple[str, ...] = ()
    claims: dict[str, bool] = {}
    following: str | None = None
    orders: dict[str, float] = {}


class Plan(BaseModel):
    model_config = ConfigDict(frozen=True)

    version: int = VERSION
    test: str
    service: Service
    subject: str
    by: str
    began_us: int
    skip: tuple[str, ...] = ()
    real_reduction: bool = False
    rehearsal: bool = False
    fault: str | None = None
    speed: float = 1
    """How many simulated seconds pass in one of a rehearsal's."""
    opening: Opening = Opening()

    @property
    def uses_test_mode(self) -> bool:
        return self.service != "voltage" and timeline.WITHOUT_TEST_MODE not in self.skip

    def is_fixed(self, settings: VoltageSettings) -> bool:
        """Whether it is a test of fixed setpoints, in force or to come."""
        return settings.to_test(self.began_us) == "fixed"


def subject_of(site: Site, name: str) -> Subject:
    for subject in site.owners:
        if subject.name == name:
            return subject
    raise InputError(Phrase("qualify.left_site", name=name))


def plants_of(subject: Subject) -> tuple[str, ...]:
    """Those that take its orders."""
    return (subject.name,) if isinstance(subject, Plant) else subject.plants


def meters_of(subject: Subject) -> tuple[str, ...]:
    """Those whose measurements show what it did."""
    if isinstance(subject, Group):
        return (subject.name,)
    return (subject.meter,) if isinstance(subject, Pps) else plants_of(subject)


def names_of(subject: Subject) -> set[str]:
    return {subject.name, *plants_of(subject), *meters_of(subject)}


def slug(name: str) -> str:
    """Safe in a file's name on any system, whatever the plant is called."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", plain)[:_LONGEST_SLUG].strip("-")


def file_name(*parts: str, time_us: int) -> str:
    return "-".join(filter(None, [*map(slug, parts), f"{local(time_us):%Y%m%d-%H%M%S}"]))
