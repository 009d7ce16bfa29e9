// A plant's own signals: their present values, and the last hour of the one that is chosen.

import { search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { HOUR, NOTHING, number, recent } from "../core/format.js";
import { gatewayNow, redraw } from "../core/state.js";
import { t } from "../core/words.js";
import { mark, WARNING } from "./alarms.js";
import { plot } from "./plot.js";
import { parsed } from "./steps.js";
import { failureNote, panel } from "./widgets.js";

const COMMANDS = ["switch", "setpoint"];
const LEVELS = { state: [0, 1], double_state: [0, 3] };
const PLOT_PX = 130;
const REFETCH_S = 10;

/** The signal whose history is open, with what its plot needs. */
let chosen = null;

export function ownSignals(plant) {
  if (!plant.signals?.length) return null;
  if (chosen?.plant !== plant.name) chosen = null;
  const rows = plant.signals.map((signal) => row(plant.name, signal));
  return panel("own-signals", t("own.title"), h("ul.items", rows));
}

function row(plant, signal) {
  const isCommand = COMMANDS.includes(signal.kind);
  const isOpen = chosen?.signal === signal.name;
  const title = signal.description ?? signal.name;
  const onclick = () => {
    chosen = isOpen ? null : { plant, signal: signal.name, history: new Task(), cursor: null };
    redraw();
  };
  const time = isCommand ? signal.order?.time : signal.time;
  const facts = [signal.description && signal.name, time && recent(time, gatewayNow())];
  return h(
    "li",
    signal.alarm && mark(WARNING),
    h(
      "div",
      isCommand
        ? h("span", title)
        : h("button.plain", { type: "button", "aria-expanded": isOpen, onclick }, title),
      h("small", facts.filter(Boolean).join(" · ")),
    ),
    h("div.outcome", isCommand ? lastCommand(signal) : present(signal)),
    isOpen && history(signal),
  );
}

function worded({ kind, unit }, value) {
  if (kind === "double_state") return t(`own.position.${value}`);
  return [number(value), unit].filter(Boolean).join(" ");
}

/** A bad reading is never shown as a plain value. */
function present(signal) {
  if (signal.value === null) return h("span.quiet", NOTHING);
  const text = worded(signal, signal.value);
  return signal.good
    ? h("strong", text)
    : h("span.bad", { title: t("reading.bad") }, "? ", h("s", text));
}

function lastCommand(signal) {
  if (!signal.order) return h("span.quiet", t("own.never_given"));
  const { value, state } = signal.order;
  return [h("strong", worded(signal, value)), h("small", t(`own.command.${state}`))];
}

function history(signal) {
  const open = chosen;
  if (open.history.isOlderThan(REFETCH_S)) {
    const from = new Date(gatewayNow() - HOUR).toISOString();
    queueMicrotask(() => {
      if (!open.history.isOlderThan(REFETCH_S)) return;
      open.history.run(() => search("history", { plant: open.plant, signal: open.signal, from }));
    });
  }
  const known = open.history.result;
  const point = (time) => {
    open.cursor = time;
    redraw();
  };
  const created = (box) => {
    open.width = box.clientWidth;
  };
  const drawing = known && {
    width: open.width,
    height: PLOT_PX,
    start: Date.parse(known.from),
    end: Date.parse(known.to),
    measured: parsed(known.signals[open.signal]),
    reference: [],
    bands: [],
    include: LEVELS[signal.kind] ?? [],
    cursor: { time: open.cursor, point },
  };
  return h("figure", { created }, failureNote(open.history.failure), drawing && plot(drawing));
}
