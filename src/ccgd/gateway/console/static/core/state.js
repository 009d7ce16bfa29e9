// What every page knows, and the way to have the screen drawn again.

export const state = {
  session: null,
  status: null,
  site: null,
  /** `performance.now()` when the latest good answer was asked for. */
  heardAt: -Infinity,
  /** When this tab last came into view. A hidden one asks nothing. */
  shownAt: performance.now(),
  /** Why the latest look failed, or null. */
  failure: null,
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
