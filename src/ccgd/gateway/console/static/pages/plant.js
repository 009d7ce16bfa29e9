// One plant, one group, or one PPS as its meter sees it.

import { get, link, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { number, recent } from "../core/format.js";
import { gatewayNow, state } from "../core/state.js";
import { said, t } from "../core/words.js";
import { activity } from "../parts/activity.js";
import { alarmList } from "../parts/alarm-rows.js";
import { inView, mark, rowsOf, WARNING } from "../parts/alarms.js";
import { doubt, fixedSetpoint, testMode } from "../parts/controls.js";
import { groupMembers, memberships } from "../parts/group.js";
import { declarationsPanel } from "../parts/declarations.js";
import { activationList, activationsOf, orderState, orderValue } from "../parts/orders.js";
import { standingPanel } from "../parts/standing.js";
import { ownSignals } from "../parts/own-signals.js";
import { telephones } from "../parts/telephone.js";
import { trends } from "../parts/trends.js";
import { empty, failureNote, panel, subject, verbatim } from "../parts/widgets.js";

const PROTOCOLS = { modbus: "Modbus", iec104: "IEC 104" };

export function plantPage({ name }) {
  const [plots, testView, fixedView] = [trends(name), testMode(name), fixedSetpoint(name)];
  const doubtView = doubt(name);
  const [standingView, declarationsView] = [standingPanel(name), declarationsPanel(name)];
  const acknowledging = new Task();
  let [plant, recentActivity] = [null, null];

  /** A PPS has only values; each of its plants has the state of their delivery. */
  function standingOrders() {
    const pps = state.status.pps.find((each) => each.name === name);
    if (!pps) return Object.entries(plant.orders);
    return Object.entries(pps.orders).map(([signal, value]) => [signal, { value }]);
  }

  async function look() {
    const entry = state.site.named.get(name);
    if (!entry) return;
    plant = await get("plant", { plant: entry.meter ?? name });
    // A PPS's setpoint is not for any one of its plants to meet.
    const own = standingOrders().filter(([, order]) => !state.site.named.get(order.via)?.meter);
    plots.look(plant, Object.fromEntries(own.map(([signal, order]) => [signal, order.value])));
    recentActivity ??= activity(name, !entry.plants);
    recentActivity.look(standingOrders());
  }

  function view() {
    const entry = state.site.named.get(name);
    if (!entry) return panel("whole", name ?? "", empty(t("plant.unknown")));
    if (!plant) return null;
    const owners = [name, ...groupsOf(name).filter(Boolean).map((group) => group.name)];
    owners.push(...(plant.plants ?? memberships(name).map((group) => group.name)));
    const alarms = rowsOf(inView().filter((alarm) => owners.includes(alarm.subject)));
    const activations = entry.meter ? [] : activationsOf([plant]);
    const canBeActivated = entry.services?.some((service) => ["srap", "srad"].includes(service));
    return [
      heading(entry, plant),
      plots.view(plant, entry),
      recentActivity.view(),
      h(
        "aside",
        !entry.meter && plant.doubt && doubtView(plant.doubt),
        activations.length > 0 &&
          panel("standing", t("activations.title"), activationList(activations)),
        alarms.length > 0 &&
          panel("own-alarms", t("page.alarms"), alarmList(alarms, acknowledging, false)),
        failureNote(acknowledging.failure),
        ordersPanel(standingOrders()),
        ownSignals(plant),
        entry.meter && membersPanel(entry),
        plant.plants && groupMembers(plant),
        canBeActivated && testView(plant.test_mode),
        entry.provision === "fixed" && fixedView(),
        takesPartInSrap(entry) && standingView(),
        declarationsView(entry, groupsOf(name)[0]),
      ),
    ];
  }

  return { look, view };
}

/** The programming unit and the PPS that a plant belongs to, if any. */
function groupsOf(name) {
  const { programming_units: units, pps } = state.site;
  return [units, pps].map((groups) => groups.find((group) => group.plants.includes(name)));
}

function takesPartInSrap(entry) {
  const groups = state.status.groups.filter((group) => group.plants.includes(entry.name));
  const entries = [entry, ...groups.map((group) => state.site.named.get(group.name))];
  return entries.some((each) => each?.services?.includes("srap"));
}

function heading(entry, plant) {
  const { name, services = ["voltage"] } = entry;
  const [unit, pps] = groupsOf(name);
  const judged = unit ?? pps ?? (services.includes("voltage") ? entry : null);
  const facts = [
    entry.max_power_mw && `${number(entry.max_power_mw)} MW`,
    entry.nominal_kv && `${number(entry.nominal_kv)} kV`,
    entry.meter ? "PPS" : (PROTOCOLS[entry.protocol] ?? t("group.title")),
    ...services.map((service) => t(`service.${service}`)),
    unit?.name,
    pps && subject(pps.name),
    ...memberships(name).map((group) => subject(group.name)),
  ];
  return h(
    "div.heading",
    h("a.back", { href: link("overview"), "aria-label": t("page.overview") }, "‹"),
    h("h1", name),
    plant.up
      ? h("span.quiet", t("link.up"))
      : h("span.state", mark(WARNING), h("b", t("link.down")), verbatim(said(plant, "detail"))),
    h("div.tags", facts.filter(Boolean).map((fact) => h("span.tag", fact))),
    telephones(name),
    h("a.end", { href: link("journal", { plant: name }) }, t("page.journal")),
    services.some((service) => ["srap", "srad"].includes(service)) &&
      h("a", { href: link("activations", { plant: name }) }, t("page.activations")),
    judged && h("a", { href: link("compliance", { subject: judged.name }) }, t("page.compliance")),
  );
}

function ordersPanel(orders) {
  const item = ([signal, order]) =>
    h(
      "li",
      h(
        "div",
        h("span", t(`signal.${signal}`)),
        order.time && h("small", `${order.centre} · ${recent(order.time, gatewayNow())}`,
          order.via && ` · ${order.via}`),
      ),
      h(
        "div.outcome",
        h("strong", orderValue(signal, order.value)),
        order.state && h("small", orderState(order.state)),
      ),
    );
  const body = orders.length ? h("ul.items", orders.map(item)) : empty(t("orders.none_stands"));
  return panel("standing-orders", t("orders.standing"), body);
}

function membersPanel({ meter, plants }) {
  const item = (name) =>
    h("li", h("div", subject(name)), name === meter && h("span.quiet", t("plant.meter")));
  return panel("", t("fleet.title"), h("ul.items", [...new Set([meter, ...plants])].map(item)));
}
