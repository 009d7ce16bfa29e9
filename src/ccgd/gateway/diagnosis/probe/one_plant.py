"""Probes a plant in whichever protocol it speaks, and words the result."""

from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.modbus.settings import Register
from ccgd.gateway.diagnosis.findings import Finding, Severity
from ccgd.gateway.diagnosis.probe.iec104 import probe_iec104
from ccgd.gateway.diagnosis.probe.modbus import probe_modbus
from ccgd.gateway.diagnosis.probe.rows import Row, Unreachable
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import built_in_behind, own_signals, plant_signals
from ccgd.tables.terminal import format_table, printable
from ccgd.words import say

_USUAL_UNIT_IDS = (1, 255)


async def probe_plant(site: Site, plant: Plant) -> tuple[str, bool]:
    """The report, and whether all is well."""
    lines = [_title(plant), *_profile_notes(site, plant), ""]
    try:
        rows, advice = await probe_rows(site, plant)
    except Unreachable as error:
        lines.append(printable(say("probe.no_answer", cause=error)))
        lines.append(say("probe.check_link"))
        return "\n".join(lines), False
    lines += [format_table(say("probe.columns").split("|"), map(_cells, rows))]
    faulty = [row for row in rows if row.problem]
    lines += [""] * bool(faulty)
    for row in faulty:
        lines.append(f"{row.name}: {row.problem}")
        lines += [f"  - {hint}" for hint in row.hints]
    needed = [each for each in advice if each.severity is Severity.WRONG]
    lines += _advice_lines(say("probe.link_needs"), needed)
    lines += _advice_lines(say("probe.may_need"), [each for each in advice if each not in needed])
    lines.append("")
    if faulty:
        lines.append(say("probe.some_faulty", count=len(faulty), total=len(rows)))
    elif needed:
        lines.append(say("probe.change_site"))
    else:
        lines.append(say("probe.all_well"))
        lines.append(say("probe.nothing_written"))
    return "\n".join(lines), not (faulty or needed)


def _advice_lines(title: str, advice: list[Finding]) -> list[str]:
    lines = [printable(f"  {each.subject}  ({each.text})") for each in advice]
    return ["", title, *lines] if lines else []


async def probe_rows(site: Site, plant: Plant) -> tuple[list[Row], list[Finding]]:
    link, signals = plant.link, plant_signals(site, plant).items()
    own = own_signals(site, plant)
    if isinstance(link, Iec104Plant):
        points = {name: each for name, each in signals if isinstance(each, Iec104Signal)}
        return await probe_iec104(plant, link, points, own)
    registers = {name: each for name, each in signals if isinstance(each, Register)}
    links = [other.modbus for other in site.plants if other.modbus and other is not plant]
    taken = {other.unit_id for other in links if other.place == link.place}
    usual = base.unit_id if (base := built_in_behind(site, plant)) else None
    ids = dict.fromkeys(each for each in (usual, *_USUAL_UNIT_IDS) if each is not None)
    return await probe_modbus(
        plant, registers, [n for n in ids if n not in taken], bool(taken), own
    )


def _title(plant: Plant) -> str:
    link = plant.link
    if isinstance(link, Iec104Plant):
        way = say("probe.way_iec104", host=link.host, port=link.port, address=link.common_address)
    else:
        way = say(
            "probe.way_modbus",
            framing="RTU" if link.rtu else "TCP",
            place=link.place,
            unit=link.unit_id,
        )
    return printable(say("probe.title", name=plant.name, way=way, profile=link.profile))


def _profile_notes(site: Site, plant: Plant) -> list[str]:
    profile = built_in_behind(site, plant)
    if profile is None or profile.verified:
        return []
    notes = [say("probe.unverified")]
    if plant.modbus and profile.unit_id not in (None, plant.modbus.unit_id):
        notes.append(say("probe.usual_unit", unit=profile.unit_id))
    return notes


def _cells(row: Row) -> tuple[str | None, ...]:
    return row.name, row.place, row.raw, row.quantity, row.result
