// A signal as steps: `[time in ms, value]` in rising time. Each holds until the next, and
// null is a gap.

export const parsed = (steps) => steps.map(([time, value]) => [Date.parse(time), value]);

export const valueAt = (steps, time) => steps.findLast(([since]) => since <= time)?.[1] ?? null;

export function extend(steps, time, value) {
  const [since, last] = steps.at(-1) ?? [-Infinity];
  if (value !== last) steps.push([Math.max(time, since), value]);
}

/** `[from, to, value]` for each step that has a part between `start` and `end`. */
export function spans(steps, start, end) {
  return steps
    .map(([since, value], at) => [Math.max(since, start), steps[at + 1]?.[0] ?? end, value])
    .map(([from, to, value]) => [from, Math.min(to, end), value])
    .filter(([from, to]) => to >= from);
}

/** A setpoint, only while its mode is in force. With no mode ordered, it is taken to be. */
export function whileMode(steps, modes, mode) {
  const changes = [
    ...steps.map(([time, value]) => [time, { value }]),
    ...modes.map(([time, inForce]) => [time, { inForce }]),
  ].sort((a, b) => a[0] - b[0]);
  const now = { value: null, inForce: null };
  const shown = new Map();
  for (const [time, change] of changes) {
    Object.assign(now, change);
    shown.set(time, (now.inForce ?? mode) === mode ? now.value : null);
  }
  return [...shown];
}
