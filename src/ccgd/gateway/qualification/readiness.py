"""What the site file already shows of a test's chances."""

from collections.abc import Iterator

from ccgd.gateway.qualification.plan import (
    Plan,
    Subject,
    meters_of,
    subject_of,
)
from ccgd.gateway.qualification.wording import Text
from ccgd.gateway.runtime.routes import Routes
from ccgd.gateway.services.voltage import SETPOINTS, U_MODE
from ccgd.gateway.site.model import Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.profiles import plant_profile


def possible_modes(site: Site, entry: Subject) -> list[float]:
    """The modes that the gateway has a way to order, and the measurements to judge."""
    (meter,) = meters_of(entry)
    measured, routes = plant_profile(site, site.plants_by_name[meter]), Routes(site)
    return [
        mode
        for mode, signal in SETPOINTS.items()
        if not routes.obstacle(entry.name, signal)
        and "q" in measured
        and ("u" in measured or mode != U_MODE)
    ]


def forebodings(site: Site, plan: Plan) -> Iterator[Text]:
    """What the site file already shows will stand in the way of a pass."""
    subject = subject_of(site, plan.subject)
    if isinstance(subject, Plant) and plan.service == "srap":
        if plan.uses_test_mode and "test_mode" not in plant_profile(site, subject):
            yield Text("warn_withheld", plant=subject.name)
    elif not isinstance(subject, ProgrammingUnit):
        modes, settings = possible_modes(site, subject), subject.voltage
        if not modes:
            yield Text("warn_no_modes", plant=subject.name)
        elif len(modes) == 1 and settings.provision != "fixed" and not plan.skip:
            yield Text("warn_one_mode", plant=subject.name)
        if (isinstance(subject, Pps) or settings.droop) and not settings.ramps:
            yield Text("warn_no_ramps", plant=subject.name)
    if plan.service != "voltage" and not plan.uses_test_mode and not plan.rehearsal:
        yield Text("warn_no_test_mode")
