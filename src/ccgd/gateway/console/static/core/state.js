// What every page knows, and the way to have the screen drawn again.

export const state = {
  session: null,
  status: null,
  site: null,
  /** `performance.now()` when the latest good status was asked for, and when asking began. */
  heardAt: -Infinity,
  beganAt: performance.now(),
  /** Why the latest request for the status failed, or null. */
  failure: null,
  /** The same of the page's own data, which is asked for only since the tab came into view. */
  lookedAt: -Infinity,
  shownAt: performance.now(),
  pageFailure: null,
  /** While a login is needed: `why`, and `since` when, if this page had been watching. */
  login: null,
  isWall: false,
  /** A question that waits for a yes or a no. */
  question: null,
};

let draw = null;
let isDue = false;

export function drawWith(drawer) {
  draw = drawer;
}

export function redraw() {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    draw();
  });
}

/** The gateway's time in milliseconds, whatever this computer's clock says. */
export const gatewayNow = () => Date.parse(state.status.time);

export const isOperator = () => state.session?.role === "operator";
