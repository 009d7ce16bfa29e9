"""Runs the plants or the operator alone, beside a gateway that the user starts."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.sandbox.printing import order_text, print_line, print_timed
from ccgd.gateway.sandbox.specs import operator_spec, refuse_real_plants, simulated_fleet
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.simulators.operator.centres import simulated_operator
from ccgd.simulators.operator.playing import TimedOrder, play
from ccgd.simulators.operator.specs import Order, Outcome
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.specs import Arrival
from ccgd.tables.terminal import format_table
from ccgd.utc import now_us
from ccgd.words import Phrase, joined, say

_LOOK_S = 1.0
_WORTH_TELLING_SHARE = 0.08
"""Of maximum power for P and of capacity for Q; more than the weather moves them."""
_MOST_LISTED = 30


async def run_plants(site: Site, path: Path, speed: float, seed: int) -> None:
    """Serve until cancelled, telling of each command and of each large move of P or Q."""

    def arrived(arrival: Arrival) -> None:
        print_timed(
            arrival.time_us,
            Phrase(
                "sandbox.receives",
                plant=arrival.plant,
                order=order_text(arrival.signal, arrival.value),
            ),
        )

    refuse_real_plants(site, path)
    if not site.plants:
        raise InputError(Phrase("sandbox.no_plants", path=path))
    async with simulated_fleet(site, speed, seed, arrived).serving() as fleet:
        rows = [
            (
                p.name,
                p.protocol,
                f"{p.link.host}:{p.link.port}",
                round(fleet.plants[p.name].p_mw, 1),
            )
            for p in site.plants[:_MOST_LISTED]
        ]
        headers = [say(f"sandbox.column.{key}") for key in ("plant", "protocol", "listening")]
        print(format_table([*headers, "P (MW)"], rows), end="\n\n")
        print_line(Phrase("sandbox.simulating", count=len(site.plants)))
        told = {name: (plant.p_mw, plant.q_mvar) for name, plant in fleet.plants.items()}
        while True:
            await asyncio.sleep(_LOOK_S)
            for name, plant in fleet.plants.items():
                if _has_moved(plant, *told[name]):
                    told[name] = plant.p_mw, plant.q_mvar
                    print_timed(now_us(), Phrase("sandbox.is_at", name=name, state=_state(plant)))


def _has_moved(plant: Plant, p_mw: float, q_mvar: float) -> bool:
    p_share = abs(plant.p_mw - p_mw) / plant.spec.power.max_mw
    q_share = abs(plant.q_mvar - q_mvar) / plant.spec.voltage.capacity_mvar
    return max(p_share, q_share) > _WORTH_TELLING_SHARE or (p_mw != 0 and plant.p_mw == 0)


def _state(plant: Plant) -> str:
    values = {
        Signal.P: f"{plant.p_mw:z.1f} MW",
        Signal.Q: f"{plant.q_mvar:z.1f} Mvar",
        Signal.U: f"{plant.u_kv:.1f} kV",
    }
    return ", ".join(
        text for name, text in values.items() if name == Signal.P or name in plant.spec.signals
    )


async def run_operator(site: Site, path: Path, script: Sequence[TimedOrder], speed: float) -> bool:
    """Whether every order was delivered."""
    refuse_real_plants(site, path)
    spec = operator_spec(site)
    await _refuse_another_gateway(site, path)
    async with simulated_operator(spec) as operator:
        await operator.connect()
        centres = joined((centre.name for centre in spec.centres), "and")
        print_line(Phrase("sandbox.connected", centres=centres, following=operator.following))
        print_line(Phrase("sandbox.playing", count=len(script), seconds=script[-1].after_s / speed))
        orders = await play(operator, script, print_order, speed)
    counts = Counter(order.outcome for order in orders)
    outcomes = tuple(Phrase("sandbox.counted", count=n, outcome=o) for o, n in counts.items())
    print_line(Phrase("sandbox.orders", count=len(orders), outcomes=outcomes))
    if counts[Outcome.DELIVERED] < len(orders):
        print_line(Phrase("sandbox.journal_says", path=path))
    return counts[Outcome.DELIVERED] == len(orders)


async def _refuse_another_gateway(site: Site, path: Path) -> None:
    """The file proves nothing of whoever listens on its ports: that may be the real gateway."""
    running = Site.model_validate(await control.ask(site.data, "site"))
    refuse_real_plants(running, Phrase("sandbox.running_on", data=site.data))
    if running.centres != site.centres:
        raise InputError(Phrase("sandbox.other_centres", path=path))


def print_order(order: Order) -> None:
    assert order.ended_us
    to = f" -> {order.target}" if order.target else ""
    if order.outcome is Outcome.DELIVERED:
        outcome: Phrase | str = Phrase(
            "sandbox.delivered_in", ms=(order.ended_us - order.sent_us) / 1000.0
        )
    else:
        outcome = say(f"sandbox.outcome.{order.outcome}").upper()
    print_timed(
        order.sent_us,
        Phrase(
            "sandbox.order_line",
            centre=order.centre,
            to=to,
            order=order_text(order.signal, order.value),
            outcome=outcome,
        ),
    )
