// The beat that every look at the gateway follows, in a background tab too.

const PACE_MS = 1000;
const TICKER = "static/core/ticker.js";

export function everySecond(beat) {
  const policy = globalThis.trustedTypes?.createPolicy("ticker", { createScriptURL: () => TICKER });
  const ticker = new Worker(policy?.createScriptURL("") ?? TICKER);
  let beatAt = performance.now();
  const onBeat = () => {
    beatAt = performance.now();
    beat();
  };
  ticker.onmessage = onBeat;
  ticker.postMessage(PACE_MS);
  // In case the worker never loads, as when the gateway goes at that moment.
  setInterval(() => performance.now() - beatAt > 1.5 * PACE_MS && onBeat(), PACE_MS);
}
