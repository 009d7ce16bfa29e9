"""What people had entered of the audit's subjects: their standings and their declarations."""

from collections.abc import Iterator, Sequence

from ccgd.gateway.audit.results import Audited
from ccgd.gateway.compliance.declared import declaration_rows
from ccgd.gateway.compliance.recording import Recording
from ccgd.tables.times import MINUTE_US
from ccgd.words import Phrase


def add_entries(recording: Recording, subjects: Sequence[Audited]) -> None:
    """Once the activations are known. Any standing that was entered after a breach answers it."""
    register, span = recording.register, (recording.start_us, recording.end_us)
    breaches_us: dict[str, int] = {}
    for activation in (each for subject in subjects for each in subject.activations):
        for name in activation.disqualifies:
            name = recording.timeline.latest_name(name, activation.order.event.seq)
            breaches_us[name] = max(breaches_us.get(name, 0), activation.order.arrived_us)
    for subject in subjects:
        subject.declarations = declaration_rows(register.declarations, [subject.name], span)
        subject.standing = entry = register.participants.get(subject.name)
        subject.standing_due = breaches_us.get(subject.name, 0) > (entry.entered_us if entry else 0)


def about_standing(subject: Audited) -> Iterator[Phrase]:
    if entry := subject.standing:
        key = "participation.as_entered_until" if entry.until_us else "participation.as_entered"
        times = {"since_us": entry.since_us, "until_us": entry.until_us or 0}
        minutes = {name: time_us - time_us % MINUTE_US for name, time_us in times.items()}
        yield Phrase(key, state=entry.state, by=entry.by, **minutes)
    if subject.standing_due:
        yield Phrase("participation.to_be_entered")
