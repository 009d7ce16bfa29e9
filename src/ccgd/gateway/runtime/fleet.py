"""The plants at run time: follows the site, and hands each order to the couriers it concerns."""

import asyncio
from dataclasses import dataclass

from ccgd.adapters.modbus.client import Buses
from ccgd.adapters.vocabulary import GOOD, INVALID, PointKind, Reading
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.orders import Order, Part
from ccgd.gateway.runtime.plant import LivePlant
from ccgd.gateway.runtime.regulators import (
    PERIOD_S,
    DroopRegulator,
    PpsRegulator,
    RampRegulator,
    Regulator,
)
from ccgd.gateway.runtime.restoring import restore_orders
from ccgd.gateway.runtime.routes import Routes
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.signals import ACTIVATIONS, MEASUREMENTS, VOLTAGE_ORDERS
from ccgd.utc import now_us


@dataclass(slots=True)
class _Regulated:
    regulator: Regulator
    built_from: object


class Fleet:
    def __init__(self, core: Core, tasks: asyncio.TaskGroup, speed: float) -> None:
        self.plants: dict[str, LivePlant] = {}
        self.routes = Routes(core.site)
        self.buses = Buses()
        self.expected: set[str] = set()
        """Orders that stand, and will be delivered as soon as they are durable."""
        self._core, self._tasks, self._speed = core, tasks, speed
        self._links: dict[str, asyncio.Task[None]] = {}
        self._regulated: dict[str, _Regulated] = {}

    def deliver(self, order: Order) -> None:
        """Send a recorded order on its way."""
        self.expected.discard(order.id)
        if self.routes.obstacle(order.owner, order.signal):
            return  # A reload has dropped it meanwhile.
        plants = [self.plants[name] for name in self.routes.plants(order.owner)]
        needed = plants
        if order.signal in VOLTAGE_ORDERS and order.owner in self._regulated:
            regulator = self._regulated[order.owner].regulator
            regulator.orders[order.signal] = order.value
            regulator.steer()
            needed = regulator.reachable()
        deadline_s = order.arrived_s + self._core.site.rules.forwarding_s
        order.parts = [Part(order, plant.name, order.arrived_s, deadline_s) for plant in needed]
        for plant in plants:
            if plant not in needed:
                plant.courier.drop(order.signal, order.id)
        for plant, part in zip(needed, order.parts, strict=True):
            plant.courier.take(part)
        for plant in plants:
            plant.courier.advance()
            if order.signal in ACTIVATIONS or order.signal == "test_mode":
                self._keep_detail(plant)

    def tick(self) -> None:
        for plant in self.plants.values():
            plant.courier.tick()

    async def regulate(self) -> None:
        while True:
            await asyncio.sleep(PERIOD_S / self._speed)
            for regulated in self._regulated.values():
                if regulated.regulator.orders:
                    regulated.regulator.steer()
                    for plant in regulated.regulator.plants:
                        plant.courier.advance()

    def follow_site(self, routes: Routes) -> None:
        """Match `core.site`, leaving alone every link that it has not changed."""
        self.routes = routes
        self._follow_plants()
        self._follow_regulators()
        self._show_first_values()
        couriers = {name: plant.courier for name, plant in self.plants.items()}
        restore_orders(self._core, routes, couriers, self.expected)
        for plant in self.plants.values():
            self._keep_detail(plant)

    def _follow_plants(self) -> None:
        site = self._core.site
        for name in self.plants.keys() - site.plants_by_name.keys():
            self._links.pop(name).cancel()
            self.plants.pop(name).retire()
        before, self.plants = self.plants, {}
        for settings in site.plants:
            plant = before.get(settings.name)
            kept = plant is not None and plant.keeps_link(site, settings)
            if plant is None:
                plant = LivePlant(self._core, self.buses, site, settings)
            else:
                plant.change(site, settings)
            plant.mirrors = [pps.name for pps in site.pps if pps.meter == plant.name]
            self.plants[plant.name] = plant
            if not kept:
                old = self._links.get(plant.name)
                self._links[plant.name] = self._tasks.create_task(self._link(plant, old))

    async def _link(self, plant: LivePlant, old: asyncio.Task[None] | None) -> None:
        link = plant.courier.to.link
        if old:
            old.cancel()
            await asyncio.wait([old])
        await self._core.supervise(f"the link to {plant.name}", link.run)

    def _follow_regulators(self) -> None:
        site, alarms = self._core.site, self._core.alarms
        before, self._regulated = self._regulated, {}
        for pps in site.pps:
            plants = [site.plants_by_name[name] for name in (pps.meter, *pps.plants)]
            regulator: Regulator = PpsRegulator(pps, self.plants, site, alarms, self._speed)
            self._regulated[pps.name] = _Regulated(regulator, (pps, plants, site.rules.voltage))
        for name, plant in self.plants.items():
            plant.courier.steering = None
            voltage = plant.settings.voltage
            regulates = "voltage" in plant.settings.services and (voltage.droop or voltage.ramps)
            if regulates and name not in self.routes.pps_of:
                kind = DroopRegulator if voltage.droop else RampRegulator
                regulator = kind(plant, site, alarms, self._speed)
                self._regulated[name] = _Regulated(regulator, (plant.settings, site.rules.voltage))
        for name, new in self._regulated.items():
            if name in before and before[name].built_from == new.built_from:
                new.regulator = before[name].regulator
            orders = self._core.standing.values(name)
            new.regulator.orders = {s: orders[s] for s in VOLTAGE_ORDERS if s in orders}
            if name not in before:
                stored = self._core.standing.orders.get(name, {})
                times_us = [stored[signal].time_us for signal in new.regulator.orders]
                new.regulator.resume((now_us() - max(times_us, default=now_us())) / 1e6)
            new.regulator.steer()
        for name in self.routes.owners.keys() - self._regulated.keys():
            alarms.set(Code.VOLTAGE_HOLDING, name, None)

    def _show_first_values(self) -> None:
        board, standing = self._core.board, self._core.standing
        for point in board.points.values():
            key = (point.owner, point.signal)
            signal = point.signal.removesuffix(ECHO_SUFFIX)
            if point.signal == "link":
                board.start_at(key, 0.0)
            elif point.owner is not None and signal != point.signal:
                order = standing.order(point.owner, signal)
                if order and signal == "srad":
                    board.start_at(key, order.value)
                elif order is None and (signal == "srad" or point.kind is PointKind.STATE):
                    board.start_at(key, 0.0, INVALID if standing.forgotten else GOOD)
        for pps in self._core.site.pps:
            for signal in MEASUREMENTS:
                unread = Reading(0.0, INVALID, now_us())
                reading = self.plants[pps.meter].readings.get(signal, unread)
                shown = board.readings.get((pps.name, signal))
                board.publish((pps.name, signal), reading, shown is not None and shown != reading)

    def _keep_detail(self, plant: LivePlant) -> None:
        standing = plant.courier.standing
        signals = (*ACTIVATIONS, "test_mode")
        wanted = any(standing[signal].order.value for signal in signals if signal in standing)
        self._core.history.keep_detail(plant.name, wanted)
