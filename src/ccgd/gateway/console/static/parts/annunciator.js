// Calls for attention: the sound, the tab's title and icon, and a desktop notification.
// None of it waits for the page to be drawn, which a background tab never is.

import { isLost, isSilent, needsLogin } from "../core/contact.js";
import { notify, shownTag, withdraw } from "../core/desktop.js";
import { sound } from "../core/horn.js";
import { isOperator, state } from "../core/state.js";
import { t } from "../core/words.js";
import { adviceOf, rowLine, rowsOf, unacknowledged } from "./alarms.js";
import { isStandby, standbyCall } from "./pair.js";

export const SILENCE_MIN = 5;
const MOST_TOLD = 3;

let silenced = { keys: new Set(), until: 0 };
let told = new Set();

/** A login page that took the place of a page that was watching, or of the wall. */
export const isShutOut = () =>
  needsLogin() && state.login.why !== "left" && Boolean(state.login.since || state.isWall);

/** What needs someone, the worst first. */
function calls() {
  if (needsLogin()) {
    const line = t(`login.why_${state.login.why}`);
    const call = { key: "login", tune: "lost", title: t("login.not_watching"), line };
    return isShutOut() ? [call] : [];
  }
  if (isStandby() && !isSilent()) return [standbyCall()];
  const alarms = (state.status ? rowsOf(unacknowledged()) : []).flatMap((row) => {
    const words = { title: rowLine(row), line: adviceOf(row.alarms[0]) };
    return row.alarms.map((alarm) => ({ key: alarm.occurrence, tune: alarm.priority, ...words }));
  });
  const lost = { key: "lost", tune: "lost", title: t("lost.short"), line: t("lost.blind") };
  return isSilent() ? [lost, ...alarms] : alarms;
}

function sounding(all) {
  const isQuiet = performance.now() < silenced.until;
  return all.find((call) => !(isQuiet && silenced.keys.has(call.key)));
}

export const isSounding = () => Boolean(sounding(calls()));

/** Whoever cannot acknowledge is not called again for the same alarms; a wall always is. */
export const silenceLasts = () => !isOperator() && !state.isWall && !needsLogin() && !isSilent();

/** Anything new sounds at once. */
export function silence() {
  const until = silenceLasts() ? Infinity : performance.now() + SILENCE_MIN * 60_000;
  silenced = { keys: new Set(calls().map((call) => call.key)), until };
  annunciate();
}

export function annunciate() {
  const all = calls();
  const keys = new Set(all.map((call) => call.key));
  silenced.keys = new Set([...silenced.keys].filter((key) => keys.has(key)));
  sound(sounding(all)?.tune ?? null);
  label(all);
  const fresh = all.filter((call) => !told.has(call.key));
  told = keys;
  if (!keys.has(shownTag())) withdraw();
  if (fresh.length && (document.hidden || !document.hasFocus())) tell(fresh);
}

function tell([first, ...others]) {
  const titles = new Set([first, ...others].map((call) => call.title));
  const lines = [first.line, ...[...titles].slice(1, 1 + MOST_TOLD)];
  const count = unacknowledged().length;
  if (count > 1) lines.push(t("alarms.unacknowledged_count", { count }));
  notify(first.title, lines.join("\n"), first.key);
}

function label(all) {
  const isBlind = needsLogin() ? isShutOut() : isLost();
  const blind = t(needsLogin() ? "login.not_watching" : "lost.short");
  const lead = isBlind ? blind : all.length > 0 && `(${all.length}) ${all[0].title}`;
  const title = [lead, state.site?.name ?? "ccgd"].filter(Boolean).join(" · ");
  if (document.title !== title) document.title = title;
  // The red icon is in the page itself, since a gateway that is lost could not send it.
  const [icon, red] = ["link[rel=icon]", "link[rel=alarm-icon]"].map((s) =>
    document.querySelector(s),
  );
  const href = lead ? red.href : "static/icon.svg";
  if (icon.getAttribute("href") !== href) icon.setAttribute("href", href);
}

// A browser that saves power may stop the tab, which must not then look as if it were watching.
document.addEventListener("freeze", () => (document.title = t("lost.frozen")));
