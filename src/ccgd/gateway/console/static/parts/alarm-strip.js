// Under the bar of every page: the worst unacknowledged alarm, and the keys that deal with it.

import { Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { redraw, state } from "../core/state.js";
import { t } from "../core/words.js";
import { advice, returnedTag, rowButton, rowSubjects } from "./alarm-rows.js";
import { alarmMark, rowsOf, rowTitle, unacknowledged } from "./alarms.js";
import { silence } from "./annunciator.js";
import { silenceButton } from "./sound.js";
import { failureNote } from "./widgets.js";

const acknowledging = new Task();

export function alarmStrip() {
  const waiting = unacknowledged();
  if (!waiting.length || !state.site) return null;
  const [row] = rowsOf(waiting);
  const [left, button] = [waiting.length - row.alarms.length, rowButton(row, acknowledging)];
  return h(
    "section.alarm-strip",
    { class: `p${row.alarms[0].priority}`, "aria-label": t("alarms.unacknowledged") },
    alarmMark(row.alarms[0]),
    h(
      "div.what",
      h(
        "strong",
        { role: "alert" },
        rowTitle(row),
        row.alarms[0].subject && " · ",
        rowSubjects(row),
      ),
      " ",
      returnedTag(row),
      " ",
      h("span.advice", advice(row)),
    ),
    h(
      "div.tools",
      left > 0 && h("a", { href: "#/alarms" }, t("alarms.others", { count: number(left) })),
      silenceButton(),
      button,
      button && h("kbd", { title: t("keys.acknowledge") }, "A ⏎"),
    ),
    failureNote(acknowledging.failure),
  );
}

/** A takes the focus to the button and Enter presses it, so no stray key acknowledges anything. */
export function onKey({ key, target, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey || target.closest("input, select, textarea, dialog")) return;
  if (key.toLowerCase() === "a") document.querySelector(".alarm-strip .acknowledge")?.focus();
  if (key.toLowerCase() === "s") silence();
  redraw();
}
