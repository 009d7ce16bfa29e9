// Which alarms are in view, and in what order. A priority has a colour and a shape.

import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";

export const [URGENT, WARNING, NOTICE] = [1, 2, 3];

/** Of an alarm, or of the journal's event that raised one. */
export const priorityOf = (alarm) => alarm.priority ?? state.site.priorities[alarm.code] ?? WARNING;

/** Those that stand and are not shelved, and those that have returned unacknowledged. */
export function inView() {
  const { alarms = [], returned_alarms: returned = [] } = state.status ?? {};
  return [...alarms, ...returned].filter((alarm) => !alarm.shelved_until);
}

export const unacknowledged = (alarms = inView()) => alarms.filter((each) => !each.acknowledged_by);

/** Unacknowledged first, then by priority, then those that still stand, then the newest. */
export function ranked(alarms) {
  const rank = (each) =>
    (each.acknowledged_by ? 10 : 0) + priorityOf(each) + (each.returned ? 0.5 : 0);
  return alarms.toSorted((a, b) => rank(a) - rank(b) || (a.raised < b.raised ? 1 : -1));
}

/** A row for each alarm, but one for a whole flood. The first of its `alarms` ranks highest. */
export function rowsOf(alarms) {
  const floods = new Map(
    state.status.floods.flatMap((flood) => flood.alarms.map((name) => [name, flood])),
  );
  const groups = Map.groupBy(ranked(alarms), (alarm) => floods.get(alarm.alarm) ?? alarm);
  return [...groups].map(([key, some]) => ({ alarms: some, flood: some.length > 1 ? key : null }));
}

export function rowTitle({ alarms, flood }) {
  const title = t(`alarm.${alarms[0].code}`);
  return flood ? t("alarms.flood", { title, count: number(alarms.length) }) : title;
}

export const adviceOf = (alarm) => t(alarm.returned ? "alarms.is_over" : `advice.${alarm.code}`);

export const alarmLine = (alarm) =>
  [t(`alarm.${alarm.code}`), alarm.subject].filter(Boolean).join(" · ");

export const rowLine = (row) => (row.flood ? rowTitle(row) : alarmLine(row.alarms[0]));

export function mark(priority, isAcknowledged = false) {
  const label = t(`priority.${priority}`);
  const classes = `p${priority}${isAcknowledged ? " acknowledged" : ""}`;
  return h("span.mark", { class: classes, role: "img", title: label, "aria-label": label });
}

export const alarmMark = (alarm) => mark(priorityOf(alarm), Boolean(alarm.acknowledged_by));
