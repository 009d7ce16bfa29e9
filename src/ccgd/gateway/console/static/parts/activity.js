// What has passed between the gateway and one plant: its latest orders, and its latest frames.

import { get, link, search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { clock, delay, moment, NOTHING } from "../core/format.js";
import { redraw } from "../core/state.js";
import { said, t } from "../core/words.js";
import { GROUPS } from "./events.js";
import { orderState, orderValue } from "./orders.js";
import { choice, empty, failureNote, panel, table, verbatim } from "./widgets.js";

const EVENTS = 150;
const REFETCH_S = 60;
/** The first of these that an order has met is what became of it. */
const OUTCOMES = ["refused", "confirmed", "withheld", "replaced", "overdue", "sent", "received"];

export function activity(name, hasLink) {
  const [orders, frames] = [new Task(), new Task()];
  let [tab, isPaused, seen, looksOwed] = ["orders", false, null, 0];

  let states = new Map();

  const readFrames = () => frames.run(() => get("frames", { link: name, side: "plant" }));

  /** After a change it looks twice, as the journal may be a moment behind. */
  function look(standing) {
    states = new Map(standing.map(([, order]) => [order.order, order.state]));
    const signature = JSON.stringify(standing);
    if (signature !== seen) [seen, looksOwed] = [signature, 2];
    if (orders.isOlderThan(looksOwed ? 1.5 : REFETCH_S)) {
      looksOwed = Math.max(0, looksOwed - 1);
      orders.run(() => search("events", { plant: name, kind: GROUPS.orders, limit: EVENTS }));
    }
    if (tab === "frames" && !isPaused && !frames.busy) readFrames();
  }

  function view() {
    const tabs = ["orders", ...(hasLink ? ["frames"] : [])].map((key) => [key, t(`tab.${key}`)]);
    const pause = () => {
      isPaused = !isPaused;
      redraw();
    };
    const task = tab === "orders" ? orders : frames;
    const shown = task.result && (tab === "orders" ? orderTable : frameTable)(task.result, states);
    return panel(
      "activity",
      [
        t("tab.title"),
        choice(tabs, tab, (chosen) => (tab = chosen)),
        tab === "frames" && h("button.end", { onclick: pause }, t(`frames.paused_${isPaused}`)),
      ],
      failureNote(task.failure),
      h("div.scroll", { key: tab }, shown ?? (!task.failure && empty(t("list.loading")))),
    );
  }

  return { look, view };
}

function orderTable({ events, more }, states) {
  const stories = [...Map.groupBy(events, (event) => event.order ?? event.seq).values()];
  // The oldest may have been cut short.
  if (more) stories.pop();
  if (!stories.length) return empty(t("orders.none"));
  const columns = ["time", "signal", "value", "origin"].map((key) => t(`field.${key}`));
  const delays = ["sent", "confirmed"].map((key) => ({ label: t(`after.${key}`), numeric: true }));
  const rows = stories.map((story) => orderRow(story, states));
  return table([...columns, t("column.state"), ...delays, ""], rows);
}

function orderRow(events, states) {
  const find = (outcome) => events.findLast((event) => event.kind === `order_${outcome}`);
  const first = events.at(-1);
  const outcome = OUTCOMES.find(find) ?? "pending";
  const last = find(outcome);
  const after = (event) => (event?.elapsed_ms == null ? NOTHING : delay(event.elapsed_ms));
  // The deliveries of a group's order are journalled under its members.
  const known = (outcome === "received" && states.get(first.order)) || outcome;
  const name = last?.late ? "late" : last?.held ? "held" : known;
  return h(
    "tr",
    h("td.narrow", moment(first.time, "millisecond")),
    h("td", first.signal ? t(`signal.${first.signal}`) : NOTHING),
    h("td", orderValue(first.signal, first.value)),
    h("td", first.by ?? first.centre, first.via && ` → ${first.via}`),
    h("td", { title: said(last, "reason") }, orderState(name)),
    h("td.number", after(find("sent"))),
    h("td.number", after(find("confirmed"))),
    h("td.narrow", first.order && h("a", { href: link("journal", { order: first.order }) },
      t("orders.story"))),
  );
}

function frameTable({ frames }) {
  if (!frames.length) return empty(t("frames.none"));
  const row = (frame) =>
    h(
      "tr",
      h("td.narrow", clock(frame.time, "millisecond")),
      h("td.narrow", t(`frames.sent_${frame.sent}`)),
      h("td.wraps.code", verbatim(said(frame, "text"))),
      h("td.wraps.code.quiet", frame.hex.replace(/../g, "$& ")),
    );
  const columns = [t("field.time"), t("frames.way"), t("frames.decoded"), t("frames.bytes")];
  return table(columns, frames.toReversed().map(row));
}
