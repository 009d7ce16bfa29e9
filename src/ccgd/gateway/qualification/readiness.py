"""What the site file already shows of a test's chances."""

from collections.abc import Iterator

from ccgd.gateway.qualification.plan import Plan, Subject, meters_of, subject_of
from ccgd.gateway.services import eligibility
from ccgd.gateway.services.routes import Routes
from ccgd.gateway.services.voltage import SETPOINTS, U_MODE
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.signals import Signal
from ccgd.words import Phrase


def possible_modes(site: Site, entry: Subject) -> list[float]:
    """The modes that the gateway has a way to order, and the measurements to judge."""
    (meter,) = meters_of(entry)
    measured, routes = plant_profile(site, site.plants_by_name[meter]), Routes(site)
    return [
        mode
        for mode, signal in SETPOINTS.items()
        if not routes.obstacle(entry.name, signal)
        and Signal.Q in measured
        and (Signal.U in measured or mode != U_MODE)
    ]


def why_withheld(site: Site, plan: Plan) -> Phrase | None:
    """Why test mode would keep an SRAP test's activations from the bastidor, if it would."""
    if plan.service != "srap":
        return None
    for name in site.members(plan.subject):
        if lacks := eligibility.test_mode_lacks(site, site.plants_by_name[name]):
            return Phrase(f"lacks_{lacks}", plant=name)
    return None


def site_warnings(site: Site, plan: Plan) -> Iterator[Phrase]:
    """What the site file already shows will stand in the way of a pass."""
    subject = subject_of(site, plan.subject)
    if plan.service == "srap":
        why = why_withheld(site, plan)
        if why and plan.uses_test_mode:
            yield Phrase("warn_withheld", why=why)
        elif why and plan.rehearsal:
            yield Phrase("warn_rehearsed_unprotected", why=why)
    elif isinstance(subject, Plant | Pps):
        modes, settings = possible_modes(site, subject), subject.voltage
        if not modes:
            yield Phrase("warn_no_modes", plant=subject.name)
        elif len(modes) == 1 and not plan.is_fixed(settings) and not plan.skip:
            yield Phrase("warn_one_mode", plant=subject.name)
        if (isinstance(subject, Pps) or settings.droop) and not settings.ramps:
            yield Phrase("warn_no_ramps", plant=subject.name)
    if plan.service != "voltage" and not plan.uses_test_mode and not plan.rehearsal:
        yield Phrase("warn_no_test_mode")
