// The first page of a report, as the gateway has worded it.

import { download } from "../core/api.js";
import { h } from "../core/dom.js";
import { t } from "../core/words.js";
import { mark, URGENT, WARNING } from "./alarms.js";
import { subject, table } from "./widgets.js";

const PRIORITIES = { breach: URGENT, not_shown: WARNING };

export function verdict(code) {
  const priority = PRIORITIES[code];
  const sign = priority ? mark(priority) : code === "pass" && "✓ ";
  return h(priority ? "b.state" : "span.state", sign, t(`verdict.${code}`));
}

export const findings = (sentences) => h("div.findings", sentences.map((text) => h("p", text)));

export const fields = (pairs) =>
  h("dl.fields", pairs.map(([label, value]) => [h("dt", label), h("dd", value)]));

export const totals = (pairs) =>
  h("dl.totals", pairs.map(([label, value]) => h("div", h("dt", label), h("dd", value))));

/** As an image, which can run no script. */
export function chart({ title, svg }) {
  const src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  return h("figure.chart", h("figcaption", title), h("img", { src, alt: title }));
}

export function wordedTable({ title, columns, rows, notes }) {
  const cell = (value, at) =>
    h(
      "td",
      { class: columns[at].numeric ? "number" : value.length > 30 && "wraps" },
      value.verdict ? verdict(value.verdict) : subject(value),
    );
  return [
    h("h3", title),
    h("div.sideways", table(columns, rows.map((row) => h("tr", row.map(cell))))),
    h("div.notes", notes.map((note) => h("p.note", note))),
  ];
}

/** `formats` has each button's label by the ending of its file. */
export function downloadButtons(task, path, asked, stem, formats) {
  return Object.entries(formats).map(([format, label]) => {
    const onclick = () => task.run(() => download(path, { ...asked, format }, `${stem}.${format}`));
    return h("button", { type: "button", onclick, disabled: task.busy }, `↓ ${label}`);
  });
}
