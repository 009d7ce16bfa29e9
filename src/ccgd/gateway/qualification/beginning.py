"""Choosing what to test, and beginning."""

from typing import Any

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.qualification.plan import (
    Opening,
    Plan,
    Service,
    Subject,
    Topic,
    file_name,
    names_of,
    plants_of,
    subject_of,
)
from ccgd.gateway.qualification.records import Recorded, choose_test
from ccgd.gateway.site.mistakes import unknown
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.gateway.site.voltage import ON_SETPOINTS
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.utc import now_us
from ccgd.words import Phrase

_KINDS = {
    "srap": "plant with the service srap",
    "voltage": "plant or PPS that follows voltage setpoints",
    "srad": "programming unit",
}


def choose_subject(site: Site, service: Service, name: str | None, first: bool) -> Subject:
    """With no name: the first that has the service if `first`, or else the only one."""
    subjects: list[Subject] = [plant for plant in site.plants if service in plant.services]
    if service == "srap":
        # P.O. 3.11 §4: a physical unit passes its test as one. A member is tested only by name.
        groups = [group for group in site.groups if service in group.services]
        grouped = {plant for group in groups for plant in group.plants} - {name}
        subjects = [*(each for each in subjects if each.name not in grouped), *groups]
    elif service == "srad":
        subjects = list(site.programming_units)
    elif service == "voltage":
        members = {plant: pps.name for pps in site.pps for plant in pps.plants}
        if name in members:
            raise InputError(Phrase("qualify.follows_pps", name=name, pps=members[name]))
        entries: list[Plant | Pps] = [p for p in site.plants if "voltage" in p.services]
        subjects = [
            entry
            for entry in (*entries, *site.pps)
            if entry.name not in members and entry.voltage.to_test(now_us()) in ON_SETPOINTS
        ]
    by_name = {subject.name: subject for subject in subjects}
    if not by_name:
        raise InputError(Phrase(f"qualify.no_subject.{service}"))
    if name is None and (first or len(subjects) == 1):
        return subjects[0]
    if name is None:
        option = "--unit" if service == "srad" else "--plant"
        raise InputError(Phrase("qualify.say_subject", option=option, name=subjects[0].name))
    if name not in by_name:
        raise InputError(unknown(_KINDS[service], name, by_name))
    return by_name[name]


def draft(service: Service, subject: str, by: str, **choices: Any) -> Plan:
    began_us = now_us()
    mark = ["rehearsal"] if choices.get("rehearsal") else []
    name = file_name(*mark, service, subject, time_us=began_us)
    return Plan(test=name, service=service, subject=subject, by=by, began_us=began_us, **choices)


async def begin(site: Site, plan: Plan) -> Recorded:
    """Journal the plan, with how things stand. Refuses while a real SRAP or SRAD may be on."""
    subject = subject_of(site, plan.subject)
    status = await control.ask(site.data, "status", plants=False)
    names = sorted(names_of(subject) & site.plants_by_name.keys())
    plants = [await control.ask(site.data, "plant", name=name) for name in names]
    standing = (
        (signal, order["value"])
        for plant in plants
        if plant["name"] in plants_of(subject)
        for signal, order in plant["orders"].items()
    )
    orders = dict(sorted(standing))  # A switch that is on at any of them counts.
    for signal in (Signal.SRAP_PREDISPOSITION, *ACTIVATIONS):
        if orders.get(signal) and plan.service != "voltage":
            raise InputError(Phrase("qualify.order_stands", name=subject.name, signal=signal))
    opening = Opening(
        centres_up=tuple(centre["name"] for centre in status["centres"] if centre["up"]),
        plants_up=tuple(plant["name"] for plant in plants if plant["up"]),
        claims={centre["name"]: centre["claims"] for centre in status["centres"]},
        following=status["following"],
        orders=orders,
    )
    plan = plan.model_copy(update={"opening": opening, "began_us": status["time_us"]})
    await note(site, plan, Topic.BEGAN, plan.by, **plan.model_dump(exclude={"by"}))
    if not await control.ask(site.data, "flush"):
        raise InputError(Phrase("qualify.journal_unwritable", data=site.data))
    return choose_test(site.data, plan.test, ended=False)


async def note(site: Site, plan: Plan, topic: Topic, by: str, /, **fields: object) -> None:
    noted = {"test": plan.test, **fields}
    await control.ask(site.data, "note", topic=topic, by=by, plant=plan.subject, fields=noted)
