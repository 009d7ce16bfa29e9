// Whether the page still hears the gateway, and if not, why.

import { state } from "./state.js";

const STALE_MS = 5000;
const isOld = (since) => performance.now() - since > STALE_MS;

export const needsLogin = () =>
  Boolean(state.session && !state.session.open && !state.session.name);

/** Nothing has come for a while. A page that has just begun to ask has not lost anything yet. */
export const isSilent = () => isOld(Math.max(state.heardAt, state.beganAt));
export const isLost = () => state.failure !== null || isSilent();

/** A page's own data is not fetched while it is out of view. */
export const isStale = () => isLost() || state.pageFailure !== null || isOld(state.lookedAt);
export const isPageLost = () =>
  state.pageFailure !== null || isOld(Math.max(state.lookedAt, state.shownAt));

/** Takes an answer of `/api/session`, and works out why a login is needed, if it is. */
export function takeSession(session) {
  const [before, wasOut] = [state.session, needsLogin()];
  state.session = session;
  if (!needsLogin()) {
    if (wasOut) state.beganAt = state.shownAt = performance.now();
    state.login = null;
  } else if (!wasOut) {
    const unexplained = before?.open ? "users_added" : "left_elsewhere";
    const why = session.ended ?? (before ? unexplained : "first");
    state.login = { why, since: before && Date.now() };
    Object.assign(state, { status: null, site: null, question: null });
  }
}

export function takeLogout(session) {
  takeSession(session);
  state.login = { why: "left", since: null };
}
