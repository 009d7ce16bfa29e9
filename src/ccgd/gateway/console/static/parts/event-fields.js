// One event of the journal: its fields in words, and all of it as it is stored.

import { h } from "../core/dom.js";
import { moment, number } from "../core/format.js";
import { isKnown, said, t } from "../core/words.js";
import { orderValue } from "./orders.js";

const TIMES = [
  "time",
  "tag",
  "until",
  "notified",
  "effective",
  "deadline",
  "from",
  "to",
  "since",
  "start",
  "end",
];
/** Fields that hold a code, with the topic that words it. */
const CODED = {
  kind: "kind",
  alarm: "alarm",
  signal: "signal",
  wrote: "signal",
  echo: "signal",
  presumed: "signal",
  topic: "topic",
  source: "source",
  role: "role",
  mode: "mode",
  resolution: "doubt",
  state: "participation",
  what: "code.what",
  direction: "code.way",
};
const SIGNAL_OF = { value: "signal", written: "wrote", reading: "echo" };

function worded(event, name) {
  const value = said(event, name);
  const key = `${CODED[name]}.${String(value).split(":")[0]}`;
  if (isKnown(key)) return t(key);
  if (TIMES.includes(name) && Date.parse(value)) return moment(value, "millisecond");
  if (name in SIGNAL_OF) return orderValue(event[SIGNAL_OF[name]], value);
  if (typeof value === "boolean") return t(`answer.${value}`);
  return Array.isArray(value) ? value.join("; ") : number(value);
}

const isPlain = (value) => [value].flat().every((each) => typeof each !== "object");

export function eventFields({ clock, ...event }) {
  const stored = Object.entries(event).filter(([name]) => !name.endsWith("_es"));
  const shown = stored.filter(([name, value]) => isKnown(`field.${name}`) && isPlain(value));
  const pairs = shown.map(([name]) => [
    t(`field.${name === "kind" ? "event" : name}`),
    worded(event, name),
  ]);
  const bound = clock.error_ms == null ? "" : ` ± ${number(clock.error_ms)} ms`;
  pairs.push(["UTC", event.time], [t("field.clock"), t(`source.${clock.source}`) + bound]);
  const json = JSON.stringify({ ...Object.fromEntries(stored), clock }, null, 1);
  return [
    h(
      "dl.fields",
      pairs.map(([label, text]) => text !== "" && [h("dt", label), h("dd", text)]),
    ),
    h("details.stored", h("summary", t("journal.stored")), h("pre.code", json)),
  ];
}
