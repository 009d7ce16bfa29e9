"""A misspelt plant or owner would leave somebody waiting for messages that never come."""

from collections.abc import Collection, Iterator

from ccgd.gateway.site.mistakes import Mistake, Speller
from ccgd.gateway.site.model import Site
from ccgd.words import Phrase


def check_notify(site: Site, lost_names: Collection[str]) -> Iterator[Mistake]:
    if not site.notify:
        return
    names = {each.name for each in site.owners}
    owners = {each.owner for each in site.installations.values() if each.owner}
    labels: set[str] = set()
    for position, target in enumerate(site.notify):
        if (label := target.label(position)) in labels:
            yield Mistake(("notify", position, "name"), Phrase("notify.same_name", name=label))
        labels.add(label)
        for name in target.plants:
            if name not in names and name not in lost_names:
                cause = Speller("plant", names).unknown(name)
                yield Mistake(("notify", position, "plants", name), cause)
        for name in () if lost_names else target.owners:
            if name not in owners:
                cause = Speller("owner", sorted(owners)).unknown(name)
                yield Mistake(("notify", position, "owners", name), cause)
