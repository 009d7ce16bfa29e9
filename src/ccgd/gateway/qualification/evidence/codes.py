"""The codes by which the operator and the distributor know a plant, group, unit or PPS."""

from ccgd.gateway.documents.model import Cell
from ccgd.gateway.qualification.plan import Subject
from ccgd.gateway.site.model import Plant, Site
from ccgd.words import Phrase


def codes_of(site: Site, subject: Subject) -> list[tuple[Phrase, Cell]]:
    """One field for its codes and one for its owner, where it has them."""
    if not isinstance(subject, Plant):
        members = (site.plants_by_name[name] for name in subject.plants)
        listed = tuple(
            Phrase("plant_with_cups", plant=each.name, cups=each.cups) if each.cups else each.name
            for each in members
        )
        rated = site.installations.get(subject.name)
        own = codes_of(site, rated) if rated else []
        return [*own, (Phrase("field_plants"), Phrase("as_is", text=listed))]
    codes: dict[str, list[str | None]] = {
        "cups": [subject.cups],
        "physical_unit": [subject.srap.physical_unit],
        "group": [group.name for group in site.groups if subject.name in group.plants],
        "programming_unit": [u.name for u in site.programming_units if subject.name in u.plants],
        "pps": [pps.name for pps in site.pps if subject.name in (*pps.plants, pps.meter)],
    }
    told = [
        Phrase(f"code_{key}", code=code) for key, each in codes.items() for code in each if code
    ]
    told.append(Phrase("code_power", mw=subject.max_power_mw))
    owner = [(Phrase("field_owner"), subject.owner)] if subject.owner else []
    return [(Phrase("field_codes"), Phrase("as_is", text=tuple(told))), *owner]
