// Days by hours, each hour with its verdict as a sign and a shade.

import { h } from "../core/dom.js";
import { DAY, fromWall, HOUR, moment, toWall, weekday } from "../core/format.js";
import { t } from "../core/words.js";

const SIGNS = { pass: "✓", breach: "✕", not_shown: "?", no_data: "", nothing_due: "·", open: "…" };
const HOURS = [...Array(24).keys()];

function verdicts({ hours, gaps = [] }) {
  const byHour = new Map(hours.map((hour) => [Date.parse(hour.start), hour.verdict ?? "open"]));
  for (const gap of gaps) {
    for (let time = Date.parse(gap.start); time < Date.parse(gap.end); time += HOUR) {
      byHour.set(time, "no_data");
    }
  }
  return byHour;
}

export function calendar(report, { start, end }, chosen, choose) {
  const known = verdicts(report);
  const times = Array.from({ length: (end - start) / HOUR }, (_, at) => start + at * HOUR);
  // One cell holds both of October's 02:00s, and March's holds none.
  const byWall = Map.groupBy(times, toWall);
  const days = [...byWall.keys()].filter((wall) => wall % DAY === 0);
  const button = (time) => {
    const verdict = known.get(time);
    if (!verdict) return h("span.hour");
    const title = `${moment(time, "minute")} · ${t(`hour.${verdict}`)}`;
    const props = { title, "aria-label": title, "aria-pressed": time === chosen };
    return h(`button.hour.${verdict}`, { ...props, onclick: () => choose(time) }, SIGNS[verdict]);
  };
  const row = (day) => [
    h("span.day", weekday(fromWall(day))),
    HOURS.map((hour) => h("div", (byWall.get(day + hour * HOUR) ?? []).map(button))),
  ];
  const key = ([verdict, sign]) => h("span", h(`i.hour.${verdict}`, sign), t(`hour.${verdict}`));
  return [
    h(
      "div.calendar",
      h("span"),
      HOURS.map((hour) => h("small", String(hour).padStart(2, "0"))),
      days.map(row),
    ),
    h("div.legend.under", Object.entries(SIGNS).map(key)),
  ];
}
