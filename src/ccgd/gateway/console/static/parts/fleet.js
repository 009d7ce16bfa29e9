// The table of plants. Only the rows in view exist, so that a thousand cost no more than thirty.

import { h } from "../core/dom.js";
import { byName, folded, NOTHING, number } from "../core/format.js";
import { redraw, state } from "../core/state.js";
import { t } from "../core/words.js";
import { alarmMark, inView, mark, priorityOf, ranked, WARNING } from "./alarms.js";
import { unavailableNow } from "./declarations.js";
import { isPredisposed, orderValue, Q_MODE, SETPOINTS, U_MODE } from "./orders.js";
import { outOfService } from "./standing.js";
import { choice, empty, panel, reading, searchBox, subject } from "./widgets.js";

const ROW_PX = 32; // As in pages.css.
const SPARE_ROWS = 10;

const goodValue = (measured) => (measured?.good ? measured.value : -Infinity);
const isLimited = ({ orders, entry }) => orders.p_limit?.value < entry.max_power_mw;

const FILTERS = {
  all: () => true,
  attention: (plant) => plant.alarms.length > 0 || !plant.up,
  activated: (plant) => plant.activations.length > 0,
  predisposed: isPredisposed,
  limited: isLimited,
  down: (plant) => !plant.up,
};

function urgency(plant) {
  if (plant.alarms.length) return priorityOf(plant.alarms[0]);
  if (!plant.up) return WARNING;
  return plant.activations.length ? 4 : 5;
}

/** Lower comes first, and then the name decides. */
const SORTS = {
  state: urgency,
  name: () => 0,
  p: (plant) => -goodValue(plant.p),
  limit: (plant) => plant.orders.p_limit?.value ?? Infinity,
  q: (plant) => -goodValue(plant.q),
  u: (plant) => -goodValue(plant.u),
};
const COLUMNS = ["name", "state", "p", "load", "limit", "q", "u", "voltage", "reduction"];
const NUMERIC = ["p", "limit", "q", "u"];

// Kept between visits, so that coming back from a plant finds the list as it was left.
const view = { text: "", filter: "all", sort: "state", scrollTop: 0 };

export function fleetPanel(live) {
  const plants = described(live);
  const wanted = folded(view.text.trim());
  const found = plants.filter((plant) => !wanted || folded(plant.name).includes(wanted));
  const key = SORTS[view.sort];
  const shown = found
    .filter(FILTERS[view.filter])
    .sort((a, b) => key(a) - key(b) || byName(a.name, b.name));
  const options = Object.entries(FILTERS).map(([name, keeps]) => [
    name,
    [t(`filter.${name}`), h("b", number(found.filter(keeps).length))],
  ]);
  const tools = [
    searchBox(t("fleet.search"), view.text, (text) => Object.assign(view, { text, scrollTop: 0 })),
    choice(options, view.filter, (filter) => Object.assign(view, { filter, scrollTop: 0 })),
  ];
  const nothing = plants.length
    ? empty(t("fleet.no_match"))
    : empty(t("fleet.none"), t("fleet.none_hint"));
  return panel("fleet", [t("fleet.title"), ...tools], shown.length ? rows(shown) : nothing);
}

function described(live) {
  const worstFirst = ranked(inView().filter((alarm) => alarm.code !== "activation")).sort(
    (a, b) => priorityOf(a) - priorityOf(b),
  );
  const alarms = Map.groupBy(worstFirst, (alarm) => alarm.subject);
  const [standings, unavailable] = [outOfService(), unavailableNow()];
  return live.map((plant) => ({
    ...plant,
    standing: standings.get(plant.name),
    isUnavailable: unavailable.has(plant.name),
    entry: state.site.named.get(plant.name) ?? {},
    alarms: alarms.get(plant.name) ?? [],
  }));
}

function rows(plants) {
  const count = Math.ceil(innerHeight / ROW_PX) + 2 * SPARE_ROWS;
  const wanted = Math.floor(view.scrollTop / ROW_PX) - SPARE_ROWS;
  const first = Math.max(0, Math.min(wanted, plants.length - count));
  const inView = plants.slice(first, first + count);
  const spacer = (left) => h("tr.spacer", { style: { height: `${left * ROW_PX}px` } });
  const scrolling = {
    key: `${view.text} ${view.filter} ${view.sort}`,
    tabindex: 0,
    created: (box) => (box.scrollTop = view.scrollTop),
    onscroll: (event) => {
      view.scrollTop = event.target.scrollTop;
      redraw();
    },
  };
  return h(
    "div.scroll",
    scrolling,
    h(
      "table",
      h("thead", h("tr", COLUMNS.map(heading))),
      h("tbody", spacer(first), inView.map(row), spacer(plants.length - first - inView.length)),
    ),
  );
}

function heading(name) {
  const onclick = () => {
    Object.assign(view, { sort: name, scrollTop: 0 });
    redraw();
  };
  const label = t(`column.${name}`);
  return h(
    `th.${name}-column`,
    { class: NUMERIC.includes(name) && "number" },
    name in SORTS ? h("button", { onclick, "aria-pressed": name === view.sort }, label) : label,
  );
}

function row(plant) {
  const limit = plant.orders.p_limit;
  return h(
    "tr",
    h("td.name", { title: plant.name, key: plant.name }, subject(plant.name),
      plant.plants && [" ", h("span.tag", t("fleet.group"))]),
    h("td.condition", condition(plant)),
    h("td.number", reading(plant.p, 2)),
    h("td.load-column", gauge(plant)),
    h("td.number", ordered(limit, limit && number(limit.value, 2))),
    h("td.number", reading(plant.q, 2)),
    h("td.number", reading(plant.u, 1)),
    h("td", voltage(plant.orders)),
    h("td", reduction(plant)),
  );
}

function condition({ alarms: [worst, ...others], up, isUnavailable }) {
  if (worst) {
    const more = others.length > 0 && h("span.quiet", `+${others.length}`);
    return h("span.state", alarmMark(worst), h("b", t(`alarm.${worst.code}`)), more);
  }
  if (up && isUnavailable) return t("fleet.unavailable");
  return up ? h("span.quiet", t("link.up")) : h("span.state", mark(WARNING), t("link.down"));
}

/** An order that the plant has not confirmed never looks like one that it has. */
function ordered(order, text) {
  if (!order) return h("span.quiet", NOTHING);
  if (order.state === "confirmed") return text;
  return h("span.unconfirmed", { title: t(`order.${order.state}`) }, "(", text, ")");
}

function gauge({ p, orders, entry, activations }) {
  const share = (mw) => `${Math.min(100, (100 * Math.abs(mw)) / entry.max_power_mw)}%`;
  return h(
    "span.meter",
    { class: activations.length > 0 && "active", title: `${number(entry.max_power_mw)} MW` },
    p?.good && h("i", { style: { width: share(p.value) } }),
    orders.p_limit && h("b", { style: { left: share(orders.p_limit.value) } }),
  );
}

function voltage(orders) {
  const mode = orders.voltage_mode?.value ?? (orders.u_setpoint ? U_MODE : Q_MODE);
  const signal = SETPOINTS[mode];
  const order = orders[signal];
  return ordered(order, order && orderValue(signal, order.value));
}

function reduction({ activations: [first], orders, standing }) {
  if (first) return h("b.active", "▼ ", ordered(orders[first.signal], t(`signal.${first.signal}`)));
  const predisposition = orders.srap_predisposition;
  if (standing && !predisposition?.value) return t(`participation.${standing}`);
  return ordered(predisposition?.value ? predisposition : null, t("fleet.predisposed"));
}
