// Small pieces that several pages use.

import { link } from "../core/api.js";
import { h } from "../core/dom.js";
import { NOTHING, number, parseMoment, typedMoment } from "../core/format.js";
import { redraw, state } from "../core/state.js";
import { said, t } from "../core/words.js";

/** `title` may be a list: the heading, and then what stands beside it. */
export function panel(classes, title, ...body) {
  const [heading, ...tools] = [title].flat();
  return h("section.panel", { class: classes }, h("header", h("h2", heading), tools), body);
}

export const counted = (items) => items.length > 0 && h("span.count", number(items.length));

export const empty = (text, hint) => h("div.empty", h("p", text), hint && h("p.quiet", hint));

/** Text that comes worded from the gateway. */
export const verbatim = (text) => text && h("span.verbatim", text);

export function failureNote(failure) {
  if (!failure) return null;
  const text = t(`failure.${failure.code}`, { seconds: failure.retryS });
  const explains = ["refused", "invalid", "too_much"].includes(failure.code);
  return h("p.failure", { role: "alert" }, text, " ", explains && verbatim(said(failure, "message")));
}

/** A column is a heading, or `{ label, numeric }`. */
export function table(columns, rows) {
  const heading = (column) =>
    h("th", { class: column.numeric && "number" }, column.label ?? column);
  return h("table", h("thead", h("tr", columns.map(heading))), h("tbody", rows));
}

/** `options` are `[value, label]`. */
export function choice(options, chosen, choose) {
  const button = ([value, label]) => {
    const onclick = () => {
      choose(value);
      redraw();
    };
    return h("button", { type: "button", "aria-pressed": value === chosen, onclick }, label);
  };
  return h("div.choice", options.map(button));
}

export function searchBox(label, value, changed) {
  const oninput = (event) => {
    changed(event.target.value);
    redraw();
  };
  return h("input", { type: "search", placeholder: label, "aria-label": label, value, oninput });
}

export const field = (label, input) => h("label.field", h("span", label), input);

/** Not the browser's own picker, which may put the month first whatever the page's language. */
export function timeInput(name, iso, more = {}) {
  const oninput = ({ target }) => {
    const isUsable = !target.value.trim() || parseMoment(target.value);
    target.setCustomValidity(isUsable ? "" : t("time.help"));
  };
  const hints = { placeholder: t("time.shape"), title: t("time.help"), autocomplete: "off" };
  return h("input", { name, value: iso && typedMoment(iso), size: 17, oninput, ...hints, ...more });
}

/** `submit` gets the fields by name. */
export function form(classes, submit, ...body) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(event.target)));
  };
  return h("form", { class: classes, onsubmit }, body);
}

/** A name, which leads to its page if it has one. */
export function subject(name) {
  if (name == null) return NOTHING;
  const hasPage = !state.isWall && state.site.named.has(name);
  return hasPage ? h("a", { href: link("plant", { name }) }, name) : name;
}

/** A bad reading is never shown as a plain number. */
export function reading(measured, decimals) {
  if (!measured) return h("span.quiet", NOTHING);
  if (measured.good) return number(measured.value, decimals);
  const title = t("reading.bad");
  return h("span.bad", { title }, "? ", h("s", number(measured.value, decimals)));
}
