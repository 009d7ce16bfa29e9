"""Who is audited: all that the site has, and all that left it since the month began."""

from collections import defaultdict

from ccgd.gateway.audit.results import Audited
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.spans import NEVER_US, Span, joined
from ccgd.gateway.events import Kind, SiteLoaded
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.qualification.plan import Subject
from ccgd.gateway.qualification.records import site_at
from ccgd.gateway.site.model import Plant, Site


def subjects_of(site: Site, recording: Recording) -> list[Audited]:
    """In the site's order. One that joined after the month had ended is left out."""
    month = recording.start_us, recording.end_us
    loads = only(read_events(site.data, kinds=[Kind.SITE_LOADED]), SiteLoaded)
    changes = [(load.seq, load.time_us) for load in loads if load.body.site]
    ends_us = [*(time_us for _, time_us in changes[1:]), NEVER_US]
    present: dict[str, list[Span]] = defaultdict(list)
    former: dict[str, tuple[Site, Subject]] = {}
    later: set[str] = set()
    for (seq, start_us), end_us in zip(changes, ends_us, strict=False):
        if end_us <= month[0]:
            continue
        then = site_at(site, seq + 1)
        for entry in then.owners:
            name = recording.timeline.latest_name(entry.name, seq)
            if start_us < month[1]:
                present[name].append((start_us, end_us))
                former[name] = then, entry.model_copy(update={"name": name})
            else:
                later.add(name)
    now = {entry.name: entry for entry in site.owners}
    subjects = [
        Audited(site, entry, joined(present.get(name, []), month) if present else [month])
        for name, entry in now.items()
        if name in present or name not in later or not present
    ]
    gone = (name for name in former if name not in now)
    subjects += [Audited(*former[name], joined(present[name], month), True) for name in gone]
    for subject in subjects:
        if isinstance(plant := subject.entry, Plant):
            subject.entry = plant.model_copy(update={"owner": _owner_in(plant, recording)})
    return subjects


def _owner_in(plant: Plant, recording: Recording) -> str | None:
    """One that changed hands in the month is under both names, so it is in neither's own ZIP."""
    versions = recording.past.versions(plant, (recording.start_us, recording.end_us))
    return " / ".join(dict.fromkeys(filter(None, (each.entry.owner for each in versions)))) or None
