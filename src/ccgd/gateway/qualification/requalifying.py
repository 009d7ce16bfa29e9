"""What a plant's standing means for its SRAP test (P.O. 3.11 §6, annex I §2.6)."""

from ccgd.gateway.compliance.declared import read_register
from ccgd.gateway.services.participation import joint_unit
from ccgd.gateway.site.model import Site
from ccgd.tables.times import SECOND_US
from ccgd.words import Phrase


def requalification(site: Site, name: str, now_us: int) -> tuple[bool, list[Phrase]]:
    """Whether the test needs the real reduction, and what the person should know first."""
    register, names = read_register(site.data, with_breaches=True), joint_unit(site, name)
    entries = [register.participants[each] for each in names if each in register.participants]
    needed = any(each.needs_real_reduction for each in entries)
    told = [Phrase("participation.real_reduction_added", name=name)] if needed else []
    if (until_us := max((each.until_us or 0 for each in entries), default=0)) > now_us:
        until_us -= until_us % SECOND_US
        told.append(Phrase("participation.too_soon", name=name, until_us=until_us))
    for each in names if not needed else ():
        if breach_us := register.breaches.get(each):
            breach_us -= breach_us % SECOND_US
            told.append(Phrase("participation.breach_unanswered", name=each, breach_us=breach_us))
    return needed, told
