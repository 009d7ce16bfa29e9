// Sets alarms aside for a time, by name, and lists those that are.

import { send } from "../core/api.js";
import { h } from "../core/dom.js";
import { moment, number, span } from "../core/format.js";
import { gatewayNow, isOperator, state } from "../core/state.js";
import { t } from "../core/words.js";
import { alarmMark, rowLine } from "./alarms.js";
import { confirmFirst } from "./question.js";
import { field, subject, table } from "./widgets.js";

const MINUTES = [15, 60, 240, 480, 1440];
const USUAL_MIN = 60;

export function shelveButton(row, task) {
  const alarms = row.alarms.filter((alarm) => alarm.shelvable).map((alarm) => alarm.alarm);
  if (!isOperator() || !alarms.length) return null;
  const option = (value) =>
    h(
      "option",
      { value, selected: value === USUAL_MIN },
      value < 60 ? `${value} min` : `${value / 60} h`,
    );
  const fields = [
    field(t("shelf.for"), h("select", { name: "minutes" }, MINUTES.map(option))),
    field(t("shelf.reason"), h("input", { name: "reason", maxlength: 200, autocomplete: "off" })),
  ];
  const shelve = ({ minutes, reason }) =>
    task.run(() => send("POST", "shelf", { alarms, minutes: Number(minutes), reason }));
  const what = rowLine(row);
  const onclick = () =>
    confirmFirst(t("shelf.title"), t("shelf.question", { what }), shelve, fields);
  return h("button", { onclick, disabled: task.busy, key: alarms.join() }, t("shelf.shelve"));
}

export function shelfTable(shelves, task) {
  const standing = new Map(state.status.alarms.map((alarm) => [alarm.alarm, alarm]));
  const row = ({ alarm: name, code, subject: whose, by, until, reason }) => {
    const onclick = () => task.run(() => send("DELETE", "shelf", { alarms: [name] }));
    const alarm = standing.get(name);
    return h(
      "tr",
      h("td.narrow", alarm && alarmMark({ ...alarm, acknowledged_by: by })),
      h(
        "td.wraps",
        h("strong", t(`alarm.${code}`)),
        h("small", t(`shelf.stands_${Boolean(alarm)}`)),
      ),
      h("td.wraps", subject(whose)),
      h("td", moment(until, "minute"), h("small", span((Date.parse(until) - gatewayNow()) / 1000))),
      h("td.wraps", by, h("small", reason)),
      h("td.narrow", isOperator() && h("button", { onclick, key: name }, t("shelf.unshelve"))),
    );
  };
  const columns = ["alarms.alarm", "field.plant", "shelf.until", "shelf.by"].map((key) => t(key));
  return table(["", ...columns, ""], shelves.map(row));
}

/** So that nothing is set aside and forgotten. */
export function shelvedCount() {
  const count = state.status.shelves.length;
  return (
    count > 0 &&
    h("a.tag", { href: "#/alarms?filter=shelved" }, t("shelf.count", { count: number(count) }))
  );
}
