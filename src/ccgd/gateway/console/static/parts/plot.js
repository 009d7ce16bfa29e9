// One measurement against its setpoint or limit, in SVG. Bad or missing data is a hatched gap.

import { h } from "../core/dom.js";
import { clock, DAY, fromWall, HOUR, MINUTE, number, toWall, weekday } from "../core/format.js";
import { t } from "../core/words.js";
import { spans } from "./steps.js";

const MARGIN = { left: 52, right: 14, top: 10, bottom: 22 };
const TIME_STEPS = [1, 2, 5, 10, 15, 30].map((count) => count * MINUTE);
TIME_STEPS.push(...[1, 2, 3, 6, 12].map((count) => count * HOUR), DAY, 2 * DAY);
const LABEL_PX = 90;

/**
 * `measured`, `reference` and `floor` are steps, as is each of `bands`, shaded wherever it is 1.
 * The scale takes in all of `include`. `cursor` has the `time` under the pointer, or null, and
 * `point`, which is told of a new one.
 */
export function plot({ width, height, start, end, bands, include, cursor, ...lines }) {
  const { measured, reference, floor = [] } = lines;
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const drawn = [measured, reference, floor].map((steps) => spans(steps, start, end));
  const [values, references, floors] = drawn;
  const levels = drawn.flat().map((span) => span[2]).filter((v) => v !== null);
  const { ticks, decimals } = scale([...levels, ...include], (bottom - top) / 34);
  const x = (time) => left + ((time - start) / (end - start)) * (right - left);
  const y = (value) => bottom - ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (bottom - top);

  const shade = (classes) => ([from, to]) => {
    const box = { x: x(from), width: Math.max(1, x(to) - x(from)), y: top, height: bottom - top };
    return h("rect", { class: classes, ...box });
  };
  const upright = (classes, time) =>
    h("line", { class: classes, x1: x(time), x2: x(time), y1: top, y2: bottom });
  const active = bands.flatMap((steps) => spans(steps, start, end)).filter((span) => span[2]);
  const gaps = values.filter(([from, to, value]) => value === null && to > from);
  const widest = gaps.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a), [0, 0]);
  const middle = { x: x((widest[0] + widest[1]) / 2), y: (top + bottom) / 2 + 4 };
  const onpointermove = (event) => {
    const across = event.clientX - event.currentTarget.getBoundingClientRect().x;
    const share = (across - left) / (right - left);
    cursor.point(share >= 0 && share <= 1 ? start + share * (end - start) : null);
  };
  return h(
    "svg.plot",
    { width, height, role: "img", onpointermove, onpointerleave: () => cursor.point(null) },
    h("defs", hatching()),
    h("g", active.map(shade("band"))),
    h("g", gaps.map(shade("gap"))),
    h(
      "g",
      ticks.map((tick) => [
        h("line.grid", { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
        h("text.level", { x: left - 8, y: y(tick) + 4 }, number(tick, decimals)),
      ]),
    ),
    h(
      "g",
      timeTicks(start, end, (right - left) / LABEL_PX).map(([time, label]) => [
        upright("grid", time),
        x(time) < width - 30 && h("text", { x: x(time), y: height - 6 }, label),
      ]),
    ),
    x(widest[1]) - x(widest[0]) > LABEL_PX && h("text.no-data", middle, t("plot.no_data")),
    h("path.measured", { d: path(values, x, y) }),
    h("path.reference", { d: path(references, x, y) }),
    h("path.floor", { d: path(floors, x, y) }),
    cursor.time !== null && upright("cursor", cursor.time),
  );
}

function hatching() {
  const tile = { width: 7, height: 7, patternUnits: "userSpaceOnUse" };
  const turned = { id: "hatching", patternTransform: "rotate(45)" };
  return h("pattern", { ...tile, ...turned }, h("line.hatch", { x1: 1, x2: 1, y2: 7 }));
}

function path(steps, x, y) {
  const pieces = steps.map(([from, to, value], at) => {
    if (value === null) return "";
    const isJoined = at > 0 && steps[at - 1][2] !== null;
    const move = isJoined ? "V" : `M${x(from).toFixed(1)} `;
    return `${move}${y(value).toFixed(1)}H${x(to).toFixed(1)}`;
  });
  return pieces.join("");
}

/** Round levels that take in all the values, about `count` steps apart. */
function scale(values, count) {
  const low = values.length ? values.reduce((a, b) => Math.min(a, b)) : 0;
  const highest = values.reduce((a, b) => Math.max(a, b), low);
  const high = highest > low ? highest : low + Math.max(1, Math.abs(low) / 100);
  const rough = (high - low) / Math.max(2, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.floor(low / step);
  const length = Math.ceil(high / step) - first + 1;
  const decimals = Math.min(6, Math.max(0, -Math.floor(Math.log10(step))));
  return { ticks: Array.from({ length }, (_, at) => (first + at) * step), decimals };
}

function timeTicks(start, end, most) {
  const step = TIME_STEPS.find((size) => (end - start) / size <= most) ?? TIME_STEPS.at(-1);
  const ticks = [];
  // Steps of an hour or less are the same in UTC, where no hour repeats.
  const [toScale, fromScale] = step > HOUR ? [toWall, fromWall] : [Number, Number];
  for (let at = Math.ceil(toScale(start) / step) * step; at <= toScale(end); at += step) {
    const time = fromScale(at);
    ticks.push([time, toWall(time) % DAY ? clock(time, "minute") : weekday(time)]);
  }
  return ticks;
}
