// What surrounds every page: the bar, the warning that its data is stale, and any question.

import { link, send, Task } from "../core/api.js";
import { isLost, isPageLost, isSilent, isStale, takeLogout } from "../core/contact.js";
import { h } from "../core/dom.js";
import { clock, date, moment, number, span } from "../core/format.js";
import { redraw, state } from "../core/state.js";
import { language, setLanguage, t } from "../core/words.js";
import { alarmStrip } from "./alarm-strip.js";
import { inView, mark, priorityOf, ranked, unacknowledged } from "./alarms.js";
import { isSounding } from "./annunciator.js";
import { isShown, isStandby, nodeSign, standbyBanner } from "./pair.js";
import { questionDialog } from "./question.js";
import { blockedSign, silenceButton, soundMenu } from "./sound.js";

const TABS = [
  "overview", "alarms", "activations", "journal", "qualification", "compliance", "audit",
];
const ENDING_S = 15 * 60;
const leaving = new Task();

export function frame(page) {
  const leftS = state.session?.left_s ?? Infinity;
  return h(
    "div.frame",
    { class: [isStale() && "stale", state.isWall && "on-wall"].filter(Boolean).join(" ") },
    bar(page.name === "plant" ? "overview" : page.name),
    h(
      "div.signs",
      (isLost() || isPageLost()) && lostBanner(),
      isStandby() && !isLost() && standbyBanner(isSounding() && silenceButton()),
      blockedSign(),
      leftS < ENDING_S && h("div.blocked", t("session.ending", { span: span(leftS) })),
      !state.isWall && !isSilent() && alarmStrip(),
    ),
    h("main", { key: page.key, class: page.name }, state.status && state.site && isShown(page) && page.view()),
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
    h("nav", !state.isWall && TABS.map(tab)),
    time && h("div.now", h("span.date", date(time)), h("strong", clock(time)), h("span", "Madrid")),
    nodeSign(),
    soundMenu(),
    languages(),
    who(),
  );
}

export const logo = () => h("img", { src: "static/icon.svg", alt: "", width: 26, height: 26 });

function alarmCount() {
  const [worst] = ranked(unacknowledged());
  if (worst) return h("span.count", mark(priorityOf(worst)), number(unacknowledged().length));
  const standing = inView().length;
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
  const leave = () => leaving.run(async () => takeLogout(await send("DELETE", "session")));
  return h(
    "div.who",
    h("strong", session.name),
    h("span.role", t(`role.${session.role}`)),
    h("button", { onclick: leave }, t("session.leave")),
  );
}

function lostBanner() {
  const code = (state.failure ?? state.pageFailure)?.code ?? "gateway_lost";
  const silentS = (performance.now() - Math.min(state.heardAt, state.lookedAt)) / 1000;
  const time = Date.parse(state.status?.time) - Math.max(0, state.heardAt - state.lookedAt);
  const since = Number.isFinite(silentS) && state.status;
  return h(
    "div.lost",
    { role: "alert" },
    h("strong", "✕ ", t(`failure.${code}`)),
    since && h("span", t("lost.since", { time: moment(time), span: span(silentS) })),
    h("span", t("lost.retrying")),
    isLost() && isSounding() && silenceButton(),
  );
}
