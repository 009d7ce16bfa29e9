// An alarm or a flood as a person sees it: what, where, what to do, and its button.

import { link, send } from "../core/api.js";
import { h } from "../core/dom.js";
import { byName, number, recent } from "../core/format.js";
import { gatewayNow, isOperator, state } from "../core/state.js";
import { said, t } from "../core/words.js";
import { adviceOf, alarmMark, rowTitle, unacknowledged } from "./alarms.js";
import { telephones } from "./telephone.js";
import { subject } from "./widgets.js";

const MOST_NAMED = 5;
const JUDGED = /^sra[pd]_(breach|not_shown)$/;

export function acknowledgeButton(alarms, task, label = t("alarms.acknowledge")) {
  const names = unacknowledged(alarms).map((alarm) => alarm.alarm);
  if (!isOperator() || state.isWall || !names.length) return null;
  const onclick = () => task.run(() => send("POST", "acknowledge", { alarms: names }));
  // Keyed, so that a click begun on one alarm cannot land on another that took its place.
  return h("button.acknowledge", { onclick, disabled: task.busy, key: names.join() }, label);
}

export function rowButton({ alarms, flood }, task) {
  const count = number(unacknowledged(alarms).length);
  return acknowledgeButton(
    alarms,
    task,
    flood ? t("alarms.acknowledge_count", { count }) : undefined,
  );
}

export function rowSubjects({ alarms }) {
  const names = alarms
    .map((alarm) => alarm.subject)
    .filter(Boolean)
    .sort(byName);
  const left = names.length - MOST_NAMED;
  return [
    names.slice(0, MOST_NAMED).map((name, at) => [at > 0 && ", ", h("span.named", subject(name))]),
    left > 0 && ` ${t("alarms.and_others", { count: number(left) })}`,
  ];
}

/** What the plants of a flood have in common, which is often its cause. */
export function shared({ flood }) {
  const facts = Object.entries(flood?.shared ?? {});
  return facts.map(([key, value]) => t(`alarms.shared_${key}`, { value })).join(" ");
}

export function returnedTag({ alarms }) {
  if (!alarms.every((alarm) => alarm.returned)) return null;
  const time = recent(alarms[0].returned, gatewayNow());
  return h("span.tag.returned", t("alarms.returned", { time }));
}

/** Its first sentence says what to do now. */
export function advice({ alarms: [alarm], flood }, isWhole = false) {
  const text = adviceOf(alarm);
  const href = link("activations", { plant: flood ? null : alarm.subject });
  return [
    alarm.code === "signal_alarm" && !flood && h("b", said(alarm, "message"), ". "),
    h("span", isWhole ? text : text.split(/(?<=\.) (?=\p{Lu})/u)[0]),
    " ",
    !flood && telephones(alarm.subject),
    " ",
    JUDGED.test(alarm.code) &&
      !state.isWall &&
      h("a.more-link", { href }, t("alarms.see_activation")),
  ];
}

export function alarmList(rows, task, named = true) {
  const item = (row) => {
    const [first] = row.alarms;
    return h(
      "li",
      { class: `p${first.priority}${first.acknowledged_by ? " acknowledged" : ""}` },
      alarmMark(first),
      h(
        "div",
        h("strong", rowTitle(row)),
        " ",
        named && h("p", rowSubjects(row)),
        " ",
        returnedTag(row),
      ),
      h("div.when", h("time", recent(first.raised, gatewayNow())), rowButton(row, task)),
      h("small", shared(row), " ", advice(row)),
    );
  };
  return h("ul.items.alarm-list", rows.map(item));
}
