// Journal events in words.

import { h } from "../core/dom.js";
import { clock, delay, moment, number } from "../core/format.js";
import { said, t } from "../core/words.js";
import { mark, priorityOf, URGENT, WARNING } from "./alarms.js";
import { orderValue, SETPOINTS } from "./orders.js";
import { subject, verbatim } from "./widgets.js";

export const GROUPS = {
  orders: [
    "order_received", "order_refused", "order_sent", "order_confirmed", "order_failed",
    "order_overdue", "order_replaced", "order_withheld",
  ],
  faults: ["order_refused", "order_failed", "order_overdue", "journal_gap", "journal_damaged"],
  alarms: [
    "alarm_raised", "alarm_acknowledged", "alarm_cleared", "alarm_shelved", "alarm_unshelved",
  ],
  states: ["state_changed"],
  links: ["plant_link", "centre_link", "peer_turned_away", "role_claimed", "role_changed",
    "activation_shown"],
  people: [
    "note", "alarm_acknowledged", "test_mode_began", "test_mode_ended", "fixed_setpoint_entered",
    "fixed_setpoint_closed", "doubt_resolved", "alarm_shelved", "alarm_unshelved",
    "participation_entered", "declaration_entered", "declaration_withdrawn",
  ],
  gateway: [
    "gateway_started", "gateway_stopped", "site_loaded", "site_refused", "clock_changed",
    "clock_stepped", "journal_gap", "journal_damaged", "gateway_frozen", "node_took_over",
    "split_kept",
  ],
};

function priority(event) {
  if (event.kind === "alarm_raised") return priorityOf(event);
  if (event.kind === "order_failed" || event.up === false) return WARNING;
  return GROUPS.faults.includes(event.kind) ? URGENT : null;
}

/** The marks are pale: these are things that happened, and may be long over. */
export function eventTitle(event) {
  const title = t(event.kind === "note" ? `topic.${event.topic}` : `kind.${event.kind}`);
  return h("span.state", priority(event) && mark(priority(event), true), title);
}

const setting = (signal, value) => `${t(`signal.${signal}`)}: ${orderValue(signal, value)}`;
const because = (event) =>
  verbatim(said(event, "reason") ?? said(event, "message") ?? said(event, "detail"));

function gist(event) {
  if (event.signal) return setting(event.signal, event.value);
  if (event.wrote) return setting(event.wrote, event.written);
  if (event.echo) return setting(event.echo, event.reading);
  if (event.alarm) return t(`alarm.${event.alarm.split(":")[0]}`);
  if ("up" in event) return t(event.up ? "link.up" : "link.down");
  if ("claim" in event) return t(event.claim ? "role.claims" : "role.withdraws");
  if (event.mode) return setting(SETPOINTS[event.mode], event.setpoint);
  if (event.source) return t(`source.${event.source}`);
  if (event.resolution) return t(`doubt.${event.resolution}`);
  if (event.what) return t(`code.what.${event.what}`);
  if (event.kind === "participation_entered") return t(`participation.${event.state}`);
  if (event.limit_mw != null) return orderValue("p_limit", event.limit_mw);
  if (event.duration_ms) return delay(event.duration_ms);
  if (event.step_ms) return `${number(event.step_ms)} ms`;
  if (event.topic) return event.remark || (event.user ?? event.test ?? event.peer);
  return event.following ?? event.version ?? event.sha256?.slice(0, 12);
}

export function eventSummary(event) {
  const parts = [
    gist(event),
    event.elapsed_ms != null && h("span.quiet", delay(event.elapsed_ms)),
    event.held && h("span.quiet", t("field.held")),
    event.until && t("journal.until", { time: moment(event.until, "minute") }),
    event.reference,
    because(event),
  ];
  return h("span.parts", parts.filter(Boolean).map((part) => h("span", part)));
}

/** The story of one order. `events` are oldest first. */
export function timeline(events) {
  const step = (event) =>
    h(
      "li",
      h("time", clock(event.time, "millisecond")),
      h(
        "div",
        h("strong", eventTitle(event)),
        h("small", subject(event.plant), event.kind === "order_received" && ` ← ${event.centre}`),
        event.wrote && h("small", setting(event.wrote, event.written)),
        event.held && h("small", t("field.held")),
        event.reason && h("small", because(event)),
      ),
      h("span.quiet", event.elapsed_ms != null && `+${delay(event.elapsed_ms)}`),
    );
  return h("ol.timeline", events.map(step));
}
