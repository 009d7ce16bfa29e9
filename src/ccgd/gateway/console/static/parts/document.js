// The first page of a report, as the gateway has worded it.

import { download } from "../core/api.js";
import { h } from "../core/dom.js";
import { folded, number } from "../core/format.js";
import { t } from "../core/words.js";
import { mark, NOTICE, URGENT, WARNING } from "./alarms.js";
import { subject, table } from "./widgets.js";

const MOST_ROWS = 100;
const PRIORITIES = { breach: URGENT, not_shown: WARNING };

export function verdict(code) {
  const priority = PRIORITIES[code];
  const sign = priority ? mark(priority) : code === "pass" && "✓ ";
  return h(priority ? "b.state" : "span.state", sign, t(`verdict.${code}`));
}

export const findings = (sentences) =>
  h(
    "div.findings",
    sentences.map((text) => h("p", text)),
  );

export const fields = (pairs) =>
  h(
    "dl.fields",
    pairs.map(([label, value]) => [h("dt", label), h("dd", value)]),
  );

export const totals = (pairs) =>
  h(
    "dl.totals",
    pairs.map(([label, value]) => h("div", h("dt", label), h("dd", value))),
  );

/** As an image, which can run no script. */
export function chart({ title, svg }) {
  const src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  return h("figure.chart", h("figcaption", title), h("img", { src, alt: title }));
}

/** The first rows that hold `text`, the worst first. The files have them all. */
export function wordedTable({ title, columns, rows: all, notes, has_total: hasTotal }, text) {
  const rank = (row) => PRIORITIES[row.find((value) => value.verdict)?.verdict] ?? NOTICE;
  const holds = (row) => row.some((value) => !value.verdict && folded(value).includes(text));
  const listed = hasTotal ? all.slice(0, -1) : all;
  const found = (text ? listed.filter(holds) : listed).toSorted((a, b) => rank(a) - rank(b));
  const rows = [...found.slice(0, MOST_ROWS), ...(hasTotal && !text ? all.slice(-1) : [])];
  const left = found.length - MOST_ROWS;
  const cell = (value, at) =>
    h(
      "td",
      { class: columns[at].numeric ? "number" : value.length > 30 && "wraps" },
      value.verdict ? verdict(value.verdict) : subject(value),
    );
  return [
    h("h3", title),
    h(
      "div.sideways",
      table(
        columns,
        rows.map((row) => h("tr", row.map(cell))),
      ),
    ),
    left > 0 && h("p.more", t("list.more", { count: number(left) })),
    h(
      "div.notes",
      notes.map((note) => h("p.note", note)),
    ),
  ];
}

/** `formats` has each button's label by the ending of its file. */
export function downloadButtons(task, path, asked, stem, formats) {
  return Object.entries(formats).map(([format, label]) => {
    const onclick = () => task.run(() => download(path, { ...asked, format }, `${stem}.${format}`));
    return h("button", { type: "button", onclick, disabled: task.busy }, `↓ ${label}`);
  });
}
