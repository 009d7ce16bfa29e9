"""The simulation's world on a script. Its oracle watches these tests too."""

from dataclasses import replace

import pytest

from ccgd.gateway.core import messages as m
from tests.simulation import sites
from tests.simulation.devices import FAST, PREDISPOSITION
from tests.simulation.world import World


class Scripted(World):
    """Orders go to the first plant unless another is named."""

    def __init__(self, *profiles, **keys):
        plants = [
            sites.Entry(n, f"P{n}", profile, sites.services(profile), 1000 + 100 * n, **keys)
            for n, profile in enumerate(profiles)
        ]
        plants = [replace(p, unit=0) if "load" in p.profile else p for p in plants]
        super().__init__(0, layout=sites.Layout(tuple(plants)))
        self.device = self.devices[0]

    def start(self, *arguments, **options):
        super().start(*arguments, **options)
        self.run_for(0.1)
        return self

    def tell(self, signal, value, plant=0, wait_s=0.1, **options):
        self.order(self.layout.by_device[plant], signal, float(value), **options)
        self.run_for(wait_s)

    def activate(self, signal=FAST, plant=0):
        self.tell(PREDISPOSITION, 1, plant)
        self.tell(signal, 1, plant)

    def test(self, minutes=5, wait_s=0.1):
        self.process.send(m.BeginTest(self.layout.plants[0].name, "Shift", minutes, "person"))
        self.run_for(wait_s)

    def kill(self):
        self.process.end()

    def edited(self, plant=0, **changes):
        plants = [replace(p, **changes) if p.device == plant else p for p in self.layout.plants]
        return replace(self.layout, plants=tuple(plants))

    def reload(self, layout):
        if taken := self.process.load(layout):
            self.file = layout
        self.run_for(0.1)
        return taken

    def echo(self, signal, plant=0):
        reading = self.oracle.echo(self.layout.by_device[plant], signal)
        return reading.value, reading.quality

    def events(self, kind):
        return [record.body for record in self.disk.events if isinstance(record.body, kind)]

    @property
    def alarms(self):
        return self.oracle.alarms

    @property
    def writes(self):
        return self.device.writes


@pytest.fixture
def world():
    return Scripted
