// Chooses the page, looks at the gateway once a second, and draws.

import { abandonSearches, Failure, get } from "./core/api.js";
import { needsLogin, takeSession } from "./core/contact.js";
import { render } from "./core/dom.js";
import { unblock } from "./core/horn.js";
import { everySecond } from "./core/pace.js";
import { drawWith, redraw, state } from "./core/state.js";
import { language } from "./core/words.js";
import { activationsPage } from "./pages/activations.js";
import { alarmsPage } from "./pages/alarms.js";
import { auditPage } from "./pages/audit.js";
import { compliancePage } from "./pages/compliance.js";
import { journalPage } from "./pages/journal.js";
import { loginPage } from "./pages/login.js";
import { overviewPage } from "./pages/overview.js";
import { plantPage } from "./pages/plant.js";
import { qualificationPage } from "./pages/qualification.js";
import { wallPage } from "./pages/wall.js";
import { onKey } from "./parts/alarm-strip.js";
import { annunciate } from "./parts/annunciator.js";
import { frame } from "./parts/frame.js";

const PAGES = new Map([
  ["overview", overviewPage],
  ["plant", plantPage],
  ["alarms", alarmsPage],
  ["activations", activationsPage],
  ["journal", journalPage],
  ["qualification", qualificationPage],
  ["compliance", compliancePage],
  ["audit", auditPage],
  ["wall", wallPage],
]);

// A page has `view()`, and may have `look()`, which fetches its live data and fails if it cannot.
let page = null;
let isAsking = false;
const login = loginPage(ask);

function navigate() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/s);
  const name = state.session?.role === "display" ? "wall" : PAGES.has(path) ? path : "overview";
  const parameters = Object.fromEntries(new URLSearchParams(query));
  abandonSearches();
  page = { ...PAGES.get(name)(parameters), name, key: location.hash };
  Object.assign(state, { question: null, pageFailure: null, isWall: name === "wall" });
  lookAtPage(page);
  redraw();
}

const asFailure = (error) => (error instanceof Failure ? error : new Failure("failed", `${error}`));

/** In a background tab too, since the alarms come with the status. */
async function ask() {
  if (isAsking) return;
  isAsking = true;
  const [askedAt, known] = [performance.now(), state.session];
  try {
    const session = await get("session");
    // Unless someone has logged in or out meanwhile.
    if (state.session === known) takeSession(session);
    if (state.session.role === "display" && !state.isWall) location.hash = "#/wall";
    if (!needsLogin()) {
      const status = await get("status");
      if (status.site_sha256 !== state.site?.sha256) state.site = indexed(await get("site"));
      Object.assign(state, { status, heardAt: askedAt });
    }
    state.failure = null;
  } catch (error) {
    state.failure = asFailure(error);
  }
  isAsking = false;
  lookAtPage(page);
  show();
}

async function lookAtPage(looked) {
  if (looked.isLooking || document.hidden || !state.status || !state.site || state.failure) return;
  looked.isLooking = true;
  const askedAt = performance.now();
  let outcome = { lookedAt: askedAt, pageFailure: null };
  try {
    await looked.look?.();
  } catch (error) {
    outcome = { pageFailure: asFailure(error) };
  }
  looked.isLooking = false;
  if (looked === page) Object.assign(state, outcome);
  redraw();
}

function indexed(site) {
  const entries = [...site.plants, ...site.groups, ...site.pps];
  return { ...site, named: new Map(entries.map((entry) => [entry.name, entry])) };
}

function show() {
  redraw();
  annunciate();
}

drawWith(() => {
  document.documentElement.lang = language;
  render(document.getElementById("console"), [needsLogin() ? login.view() : frame(page)]);
});
addEventListener("hashchange", navigate);
addEventListener("resize", redraw);
addEventListener("keydown", onKey);
for (const gesture of ["click", "keydown"]) addEventListener(gesture, unblock);
document.addEventListener("visibilitychange", () => {
  state.shownAt = performance.now();
  ask();
  redraw();
});
navigate();
ask();
everySecond(() => {
  ask();
  unblock();
  // Data must turn stale on time even while a request hangs.
  show();
});
