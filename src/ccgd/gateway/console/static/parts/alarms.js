// How urgent each alarm is, and how one is shown. A priority has a colour and a shape.

import { send } from "../core/api.js";
import { h } from "../core/dom.js";
import { recent } from "../core/format.js";
import { gatewayNow, isOperator } from "../core/state.js";
import { t } from "../core/words.js";
import { subject } from "./widgets.js";

export const [URGENT, WARNING, NOTICE] = [1, 2, 3];

const PRIORITIES = new Map([
  ...[
    "order_overdue", "activation_refused", "activation_orphaned", "srap_off_course",
    "srad_off_course", "fixed_setpoint_due", "fixed_setpoint_lost", "journal_disk",
    "journal_damaged", "internal_fault", "plant_in_doubt", "record_incomplete", "centre_port",
  ].map((code) => [code, URGENT]),
  ...[
    "test_mode", "order_forgotten", "clock_stepped", "site_refused", "console", "mqtt",
    "mqtt_broker",
  ].map((code) => [code, NOTICE]),
]);

export const priorityOf = (alarm) => PRIORITIES.get(alarm.code) ?? WARNING;

/** Unacknowledged first, then by priority, then the newest. */
export function ranked(alarms) {
  const rank = (alarm) => (alarm.acknowledged_by ? 10 : 0) + priorityOf(alarm);
  return alarms.toSorted((a, b) => rank(a) - rank(b) || (a.raised < b.raised ? 1 : -1));
}

export function mark(priority, isAcknowledged = false) {
  const label = t(`priority.${priority}`);
  const classes = `p${priority}${isAcknowledged ? " acknowledged" : ""}`;
  return h("span.mark", { class: classes, role: "img", title: label, "aria-label": label });
}

export const alarmMark = (alarm) => mark(priorityOf(alarm), Boolean(alarm.acknowledged_by));

export function acknowledgeButton(alarms, task, label = t("alarms.acknowledge")) {
  const names = alarms.filter((alarm) => !alarm.acknowledged_by).map((alarm) => alarm.alarm);
  if (!isOperator() || !names.length) return null;
  const onclick = () => task.run(() => send("POST", "acknowledge", { alarms: names }));
  // Keyed, so that a click begun on one alarm cannot land on another that took its place.
  return h("button", { onclick, disabled: task.busy, key: names.join() }, label);
}

export function alarmList(alarms, task, named = true) {
  const since = (alarm) => h("time", recent(alarm.raised, gatewayNow()));
  const item = (alarm) =>
    h(
      "li",
      { class: alarm.acknowledged_by && "acknowledged", title: alarm.message },
      alarmMark(alarm),
      h(
        "div",
        h("strong", t(`alarm.${alarm.code}`)),
        h("small", named && alarm.subject ? subject(alarm.subject) : t(`advice.${alarm.code}`)),
      ),
      h("div.when", since(alarm), acknowledgeButton([alarm], task)),
    );
  return h("ul.items", alarms.map(item));
}
