// The whole centre at a glance.

import { get, link, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { NOTHING, number, span } from "../core/format.js";
import { gatewayNow, state } from "../core/state.js";
import { t } from "../core/words.js";
import { alarmList, alarmMark, mark, ranked, URGENT, WARNING } from "../parts/alarms.js";
import { fleetPanel } from "../parts/fleet.js";
import { activationList, activationsOf } from "../parts/orders.js";
import { empty, failureNote, panel } from "../parts/widgets.js";

const MOST_LISTED = 50;

export function overviewPage() {
  const acknowledging = new Task();
  let plants = null;
  return {
    async look() {
      plants = await get("plants");
    },
    view() {
      if (!plants) return null;
      return [
        h("div.tiles", roleTile(), clockTile(), linksTile(plants), powerTile(plants), runTile()),
        fleetPanel(plants),
        h("aside", activationsPanel(activationsOf(plants)), alarmsPanel(acknowledging)),
      ];
    },
  };
}

function tile(name, sign, value, ...details) {
  return h(
    `section.tile.${name}-tile`,
    h("h2", t(`tile.${name}`)),
    h("p.figure", sign, value),
    h("p.details", details),
  );
}

function roleTile() {
  const { centres, following } = state.status;
  const isHeard = centres.some((centre) => centre.name === following && centre.up);
  const detail = ({ name, up, detail: title }) =>
    up
      ? h("span", { title }, `${name} ${t("centre.up")}`)
      : h("b.state", { title }, mark(WARNING), `${name} ${t("centre.down")}`);
  return tile("role", !isHeard && mark(URGENT), following ?? NOTHING, centres.map(detail));
}

function clockTile() {
  const { source, error_ms: errorMs } = state.status.clock;
  const alarm = state.status.alarms.find((each) => each.code.startsWith("clock_"));
  const bound = errorMs == null ? t("clock.unbounded") : t("clock.bound", { ms: number(errorMs) });
  return tile("clock", alarm && alarmMark(alarm), t(`source.${source}`), bound);
}

function linksTile(plants) {
  const down = plants.filter((plant) => !plant.up).length;
  const figure = [number(plants.length - down), h("small", `/ ${number(plants.length)}`)];
  const calm = plants.length ? t("links.all_up") : t("fleet.none");
  const detail = down ? t("links.down", { count: number(down) }) : calm;
  return tile("links", down > 0 && mark(WARNING), figure, detail);
}

function powerTile(plants) {
  const measured = plants.filter((plant) => plant.p?.good);
  const consumes = (plant) => state.site.named.get(plant.name)?.kind === "consumer";
  const sum = (some) => some.reduce((mw, plant) => mw + plant.p.value, 0);
  const generators = measured.filter((plant) => !consumes(plant));
  const loads = measured.filter(consumes);
  const unmeasured = plants.length - measured.length;
  return tile(
    "power",
    null,
    [generators.length ? number(sum(generators), 1) : NOTHING, h("small", "MW")],
    loads.length > 0 && h("span", t("power.demand", { mw: number(-sum(loads), 1) })),
    unmeasured > 0 && h("span", t("power.unmeasured", { count: number(unmeasured) })),
  );
}

function runTile() {
  const { started, version, journal_seq: seq } = state.status;
  const running = span((gatewayNow() - Date.parse(started)) / 1000);
  const events = t("run.events", { count: number(seq) });
  return tile("run", null, running, h("span", `v${version}`), h("span", events));
}

function listed(items, list) {
  const count = number(items.length - MOST_LISTED);
  const rest = items.length > MOST_LISTED && h("p.more", t("list.more", { count }));
  return h("div.scroll", list(items.slice(0, MOST_LISTED)), rest);
}

const counted = (items) => items.length > 0 && h("span.count", number(items.length));

function activationsPanel(activations) {
  return panel(
    "standing",
    [t("activations.title"), counted(activations)],
    activations.length ? listed(activations, activationList) : empty(t("activations.none")),
  );
}

function alarmsPanel(task) {
  const alarms = ranked(state.status.alarms);
  return panel(
    "alarm-summary",
    [t("page.alarms"), counted(alarms), h("a.end", { href: link("alarms") }, t("list.all"))],
    failureNote(task.failure),
    alarms.length ? listed(alarms, (some) => alarmList(some, task)) : empty(t("alarms.none")),
  );
}
