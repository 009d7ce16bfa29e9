// Chooses the page, looks at the gateway once a second, and draws.

import { Failure, get } from "./core/api.js";
import { render } from "./core/dom.js";
import { drawWith, redraw, state } from "./core/state.js";
import { language } from "./core/words.js";
import { alarmsPage } from "./pages/alarms.js";
import { compliancePage } from "./pages/compliance.js";
import { journalPage } from "./pages/journal.js";
import { loginPage } from "./pages/login.js";
import { overviewPage } from "./pages/overview.js";
import { plantPage } from "./pages/plant.js";
import { qualificationPage } from "./pages/qualification.js";
import { frame, tabTitle } from "./parts/frame.js";

const PACE_MS = 1000;
const PAGES = new Map([
  ["overview", overviewPage],
  ["plant", plantPage],
  ["alarms", alarmsPage],
  ["journal", journalPage],
  ["qualification", qualificationPage],
  ["compliance", compliancePage],
]);

// A page has `view()`, and may have `look()`, which fetches its live data and fails if it cannot.
let page = null;
let wake = () => {};
const login = loginPage(() => wake());

function navigate() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/s);
  const name = PAGES.has(path) ? path : "overview";
  const parameters = Object.fromEntries(new URLSearchParams(query));
  page = { ...PAGES.get(name)(parameters), name, key: location.hash };
  state.question = null;
  wake();
  redraw();
}

const needsLogin = () => state.session && !state.session.open && !state.session.name;

async function look() {
  const askedAt = performance.now();
  try {
    state.session = await get("session");
    if (needsLogin()) {
      Object.assign(state, { status: null, site: null, failure: null, question: null });
      return;
    }
    const status = await get("status");
    if (status.site_sha256 !== state.site?.sha256) state.site = indexed(await get("site"));
    state.status = status;
    await page.look?.();
    Object.assign(state, { heardAt: askedAt, failure: null });
  } catch (failure) {
    state.failure = failure instanceof Failure ? failure : new Failure("failed", String(failure));
  }
}

function indexed(site) {
  const entries = [...site.plants, ...site.pps];
  return { ...site, named: new Map(entries.map((entry) => [entry.name, entry])) };
}

async function keepLooking() {
  for (;;) {
    const rested = new Promise((resolve) => {
      wake = resolve;
      setTimeout(resolve, PACE_MS);
    });
    if (!document.hidden) await look();
    redraw();
    await rested;
  }
}

drawWith(() => {
  document.documentElement.lang = language;
  document.title = tabTitle();
  render(document.getElementById("console"), [needsLogin() ? login.view() : frame(page)]);
});
addEventListener("hashchange", navigate);
addEventListener("resize", redraw);
document.addEventListener("visibilitychange", () => {
  state.shownAt = performance.now();
  wake();
  redraw();
});
// Data must turn stale on time even while a request hangs.
setInterval(redraw, PACE_MS);
navigate();
keepLooking();
