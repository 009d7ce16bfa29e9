// The centre's figures at a glance, for the overview and the wall.

import { h } from "../core/dom.js";
import { NOTHING, number, span } from "../core/format.js";
import { gatewayNow, state } from "../core/state.js";
import { t } from "../core/words.js";
import { alarmMark, mark, URGENT, WARNING } from "./alarms.js";
import { iccpLines } from "./iccp.js";

export const tiles = (plants) =>
  h("div.tiles", roleTile(), clockTile(), linksTile(plants), powerTile(plants), runTile());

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
  const details = centres.map((centre) =>
    centre.iccp ? h("span.details", detail(centre), iccpLines(centre)) : detail(centre),
  );
  return tile("role", !isHeard && mark(URGENT), following ?? NOTHING, details);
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
