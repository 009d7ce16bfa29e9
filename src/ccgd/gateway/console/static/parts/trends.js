// A plant's P, Q and U: its history, fetched now and then, and carried on from each live look.

import { search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { DAY, HOUR, MINUTE, moment, number } from "../core/format.js";
import { gatewayNow, redraw, state } from "../core/state.js";
import { t } from "../core/words.js";
import { measurementExport } from "./measurement-export.js";
import { ACTIVATIONS, Q_MODE, U_MODE } from "./orders.js";
import { plot } from "./plot.js";
import { extend, parsed, valueAt, whileMode } from "./steps.js";
import { choice, failureNote, panel, reading } from "./widgets.js";

const RANGES = [
  [5 * MINUTE, "5 min"], [15 * MINUTE, "15 min"], [HOUR, "1 h"], [6 * HOUR, "6 h"],
  [DAY, "24 h"], [7 * DAY, "7 d"],
];
const READOUT_PX = 150; // As in pages.css.
const NARROW_READOUT_PX = 36; // As in phone.css, where it lies above its plot.
const isNarrow = () => matchMedia("(max-width: 700px)").matches;
const REFETCH_S = 600;
const LONGEST_SILENCE_MS = 5000;
const MEASUREMENTS = {
  p: { unit: "MW", decimals: 2, against: "p_limit" },
  q: { unit: "Mvar", decimals: 2, against: "q_setpoint", mode: Q_MODE },
  u: { unit: "kV", decimals: 1, against: "u_setpoint", mode: U_MODE },
};

let range = null;

export function trends(name) {
  const [history, exporting] = [new Task(), measurementExport(name)];
  let cursor = null;
  let size = null;
  let isOwed = false;
  const watcher = new ResizeObserver(([{ contentRect }]) => {
    size = contentRect;
    redraw();
  });

  function load() {
    const isYoung = gatewayNow() - Date.parse(state.status.started) < 5 * MINUTE;
    range ??= (isYoung ? 5 : 15) * MINUTE;
    isOwed = false;
    const from = new Date(gatewayNow() - range).toISOString();
    history.run(async () => {
      const { signals, to } = await search("history", { plant: name, from, own: false });
      const steps = Object.entries(signals).map(([signal, each]) => [signal, parsed(each)]);
      return { signals: Object.fromEntries(steps), end: Date.parse(to) };
    });
  }

  /** `orders` are values by signal. A stretch that nobody watched is fetched, never bridged. */
  function look(plant, orders) {
    const [known, now] = [history.result, gatewayNow()];
    const isBroken = known && Math.abs(now - known.end) > LONGEST_SILENCE_MS;
    isOwed ||= isBroken;
    if (history.isOlderThan(isOwed ? 2 : REFETCH_S)) load();
    if (!known || now < known.end) return;
    for (const [signal, steps] of Object.entries(known.signals)) {
      if (isBroken && signal in MEASUREMENTS) extend(steps, known.end, null);
      extend(steps, now, plant[signal]?.good ? plant[signal].value : (orders[signal] ?? null));
    }
    known.end = now;
  }

  function trend(signal, plant, entry, count) {
    const { unit, decimals, against, mode } = MEASUREMENTS[signal];
    const { signals, end } = history.result ?? { signals: {} };
    const [measured, given] = [signals[signal] ?? [], signals[against] ?? []];
    const reference = mode
      ? whileMode(given, signals.voltage_mode ?? [], mode)
      : limitLine(given, entry);
    const floor = signal === "p" ? limitLine(signals.p_min ?? [], entry) : [];
    const lowest = valueAt(floor, cursor ?? Infinity);
    const pointed = cursor === null ? null : valueAt(measured, cursor);
    const point = (time) => {
      cursor = time;
      redraw();
    };
    const drawing = end && size?.height > 0 && {
      width: size.width - (isNarrow() ? 0 : READOUT_PX),
      height: Math.floor(size.height / count) - 1 - (isNarrow() ? NARROW_READOUT_PX : 0),
      start: end - range,
      end,
      measured,
      reference,
      floor,
      cursor: { time: cursor, point },
      bands: signal === "p" ? ACTIVATIONS.map((activation) => signals[activation] ?? []) : [],
      include: usualLevels(signal, entry),
    };
    return h(
      `div.trend.${signal}-trend`,
      h(
        "div.readout",
        h("h3", t(`measurement.${signal}`)),
        h(
          "p.figure",
          cursor === null ? reading(plant[signal], decimals) : number(pointed, decimals),
          h("small", unit),
        ),
        h("small", h("i.key.reference"), t(mode ? "plot.setpoint" : "plot.limit"), " ",
          number(valueAt(reference, cursor ?? Infinity), decimals)),
        Boolean(lowest) &&
          h("small", h("i.key.floor"), t("plot.floor"), " ", number(lowest, decimals)),
      ),
      drawing && plot(drawing),
    );
  }

  function view(plant, entry) {
    const isRead = (signal) =>
      plant[signal] || history.result?.signals[signal].some(([, value]) => value !== null);
    const shown = Object.keys(MEASUREMENTS).filter((signal) => signal === "p" || isRead(signal));
    const key = (kind) => h("span", h(`i.key.${kind}`), t(`plot.${kind}`));
    const keys = ["measured", "band", "gap"].map(key);
    const choose = (chosen) => {
      range = chosen;
      history.result = null;
      load();
    };
    return panel(
      "trends",
      [
        t("plot.title"),
        h("div.legend", cursor === null ? keys : h("b", moment(cursor))),
        choice(RANGES, range, choose),
        exporting.button(gatewayNow() - range),
      ],
      exporting.view(),
      failureNote(history.failure),
      h(
        "div.plots",
        { created: (box) => watcher.observe(box) },
        shown.map((signal) => trend(signal, plant, entry, shown.length)),
      ),
    );
  }

  return { look, view };
}

/** So that noise does not fill the plot and look like trouble. */
function usualLevels(signal, { max_power_mw: mw = 0, nominal_kv: kv, kind }) {
  if (signal === "u") return kv ? [kv * 0.995, kv * 1.005] : [];
  if (signal === "q") return [-mw / 20, mw / 20];
  return [kind === "generator" ? 0 : -mw, kind === "consumer" ? 0 : mw];
}

/** A limit is a magnitude, and consumption is negative. */
function limitLine(limits, { kind }) {
  return kind === "consumer" ? limits.map(([time, mw]) => [time, mw && -mw]) : limits;
}
