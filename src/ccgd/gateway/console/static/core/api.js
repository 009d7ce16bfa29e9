// The JSON API, as docs/api.md describes it.

import { redraw, state } from "./state.js";

const PATIENCE_MS = { live: 6_000, action: 30_000, query: 330_000, audit: 3_700_000 };
const PASSING = ["console_lost", "gateway_lost", "busy", "closed", "login_needed"];

export class Failure extends Error {
  constructor(code, message = "", retryS = null) {
    super(message);
    this.code = code;
    this.retryS = retryS;
  }
}

export function withQuery(path, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

/** The address of one of the console's pages. */
export const link = (page, parameters) => withQuery(`#/${page}`, parameters);

async function call(url, patience, options = {}, read = "json") {
  try {
    const signals = [AbortSignal.timeout(PATIENCE_MS[patience]), options.signal];
    const signal = AbortSignal.any(signals.filter(Boolean));
    const response = await fetch(`api/${url}`, { ...options, signal });
    if (response.ok) return await response[read]();
    const { error, message, message_es } = await response.json();
    const failure = new Failure(error, message, response.headers.get("Retry-After"));
    throw Object.assign(failure, { message_es });
  } catch (error) {
    throw error instanceof Failure ? error : new Failure("console_lost");
  }
}

export const get = (path, parameters) => call(withQuery(path, parameters), "live");
const slowly = (path) => (path === "audit" ? "audit" : "query");
let searches = new AbortController();
export const search = (path, parameters) =>
  call(withQuery(path, parameters), slowly(path), { signal: searches.signal });

/** A browser opens six connections at most, and the alarms must never wait for one. */
export function abandonSearches() {
  searches.abort();
  searches = new AbortController();
}

export function send(method, path, body = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRF-Token": state.session?.csrf ?? "" };
  return call(path, "action", { method, headers, body: JSON.stringify(body) });
}

/** Fetched first, so that a refusal is shown on the page and never saved as the file. */
export async function download(path, parameters, name) {
  const file = await call(withQuery(path, parameters), slowly(path), {}, "blob");
  const anchor = Object.assign(document.createElement("a"), { download: name });
  anchor.href = URL.createObjectURL(file);
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), PATIENCE_MS.action);
}

/** Something slow that a page starts and shows the outcome of. The latest start wins. */
export class Task {
  result = null;
  failure = null;
  busy = false;
  startedAt = -Infinity;
  #starts = 0;

  async run(work) {
    const start = ++this.#starts;
    Object.assign(this, { busy: true, startedAt: performance.now() });
    redraw();
    let outcome;
    try {
      outcome = { result: await work(), failure: null };
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      outcome = { failure };
    }
    if (start === this.#starts) Object.assign(this, outcome, { busy: false });
    redraw();
  }

  /** Whether it is time to run it again. A passing failure is tried again soon. */
  isOlderThan(seconds) {
    const retryS = PASSING.includes(this.failure?.code) ? 5 : 300;
    const limit = this.failure ? retryS : seconds;
    return !this.busy && performance.now() - this.startedAt > limit * 1000;
  }
}
