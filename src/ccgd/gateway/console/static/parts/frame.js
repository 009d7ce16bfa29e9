// What surrounds every page: the bar, the warning that its data is stale, and any question.

import { link, send, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { clock, date, moment, number, span } from "../core/format.js";
import { redraw, state } from "../core/state.js";
import { language, setLanguage, t } from "../core/words.js";
import { mark, priorityOf, ranked } from "./alarms.js";
import { questionDialog } from "./question.js";

const STALE_MS = 5000;
const TABS = ["overview", "alarms", "journal", "qualification", "compliance"];
const leaving = new Task();

const isOld = (since) => performance.now() - since > STALE_MS;
const isStale = () => state.failure !== null || isOld(state.heardAt);
/** A tab that has just come into view has not lost anything yet. */
const isLost = () => state.failure !== null || isOld(Math.max(state.heardAt, state.shownAt));
const unacknowledged = () => state.status?.alarms.filter((alarm) => !alarm.acknowledged_by) ?? [];

export function tabTitle() {
  const name = state.site?.name ?? "ccgd";
  // A hidden tab is not kept up to date, so it claims nothing.
  if (document.hidden || !state.status) return name;
  if (isLost()) return `${t("lost.short")} · ${name}`;
  return unacknowledged().length ? `(${unacknowledged().length}) ${name}` : name;
}

export function frame(page) {
  return h(
    "div.frame",
    { class: isStale() && "stale" },
    bar(page.name === "plant" ? "overview" : page.name),
    isLost() && lostBanner(),
    h("main", { key: page.key, class: page.name }, state.status && state.site && page.view()),
    state.question && questionDialog(state.question),
  );
}

function bar(current) {
  const tab = (name) =>
    h(
      "a",
      { href: link(name), "aria-current": name === current ? "page" : null },
      t(`page.${name}`),
      name === "alarms" && alarmCount(),
    );
  const time = state.status?.time;
  return h(
    "header.bar",
    h("a.brand", { href: "#/" }, logo(), h("span", state.site?.name ?? "ccgd")),
    h("nav", TABS.map(tab)),
    time && h("div.now", h("span", date(time)), h("strong", clock(time)), h("span", "Madrid")),
    languages(),
    who(),
  );
}

export const logo = () => h("img", { src: "static/icon.svg", alt: "", width: 26, height: 26 });

function alarmCount() {
  const [worst] = ranked(unacknowledged());
  if (worst) return h("span.count", mark(priorityOf(worst)), number(unacknowledged().length));
  const standing = state.status?.alarms.length;
  return standing > 0 && h("span.count", number(standing));
}

export function languages() {
  const choose = (code) => () => {
    setLanguage(code);
    redraw();
  };
  const button = (code) =>
    h("button", { "aria-pressed": code === language, onclick: choose(code) }, code.toUpperCase());
  return h("div.languages", ["es", "en"].map(button));
}

function who() {
  const session = state.session;
  if (!session?.name) return session && h("div.who", h("span", t("session.read_only")));
  const leave = () => leaving.run(async () => (state.session = await send("DELETE", "session")));
  return h(
    "div.who",
    h("strong", session.name),
    h("span", t(`role.${session.role}`)),
    h("button", { onclick: leave }, t("session.leave")),
  );
}

function lostBanner() {
  const silentS = (performance.now() - state.heardAt) / 1000;
  const since = Number.isFinite(silentS) && state.status;
  return h(
    "div.lost",
    { role: "alert" },
    h("strong", "✕ ", t(`failure.${state.failure?.code ?? "gateway_lost"}`)),
    since && h("span", t("lost.since", { time: moment(state.status.time), span: span(silentS) })),
    h("span", t("lost.retrying")),
  );
}
