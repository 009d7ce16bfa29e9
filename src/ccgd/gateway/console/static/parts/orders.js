// Orders and activations in words.

import { h } from "../core/dom.js";
import { number, stopwatch } from "../core/format.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { mark, URGENT, WARNING } from "./alarms.js";
import { telephones } from "./telephone.js";
import { subject } from "./widgets.js";

export const ACTIVATIONS = ["srap_fast", "srap_medium", "srap_slow", "srad"];
export const [U_MODE, Q_MODE] = [1, 2];
export const SETPOINTS = { [U_MODE]: "u_setpoint", [Q_MODE]: "q_setpoint" };

const UNITS = {
  p_limit: "MW", p_min: "MW", u_setpoint: "kV", q_setpoint: "Mvar",
  q_additional_generation: "Mvar", q_additional_absorption: "Mvar",
};
const SWITCHES = [...ACTIVATIONS, "srap_predisposition", "test_mode"];

/** By an order of its own: a predisposed group counts once. */
export const isPredisposed = ({ orders: { srap_predisposition: order } }) =>
  Boolean(order?.value && !order.via);

/** A group is listed like a plant. */
export const withGroups = (plants) => [...state.status.groups, ...plants];

/** A refused order may hold anything, which is then shown as it came. */
export function orderValue(signal, given) {
  const value = typeof given === "boolean" ? Number(given) : given;
  if (SWITCHES.includes(signal) && [0, 1].includes(value)) return t(`switch.${value}`);
  if (signal === "voltage_mode" && [0, U_MODE, Q_MODE].includes(value)) return t(`mode.${value}`);
  return `${number(value)} ${UNITS[signal] ?? ""}`.trim();
}

export function orderState(name) {
  const isFault = ["overdue", "refused"].includes(name);
  return h("span.state", { class: name }, isFault && mark(URGENT), t(`order.${name}`));
}

/** Where an activation stands: a key of the words, and a priority if someone must act. */
function outlook(plant, { signal, reduced, remaining_s: remainingS }, isOffCourse) {
  const delivery = plant.orders[signal].state;
  if (delivery === "overdue") return ["unconfirmed", URGENT];
  if (delivery === "withheld" || plant.test_mode) return ["test"];
  if (delivery === "pending") return ["sending"];
  if (reduced) return ["reduced"];
  if (isOffCourse && (signal === "srad" || (reduced === false && remainingS > 0))) {
    return ["off_course", URGENT];
  }
  if (signal === "srad") return [remainingS > 0 ? "reducing" : "by_unit"];
  if (reduced === null) return ["unmeasured", WARNING];
  return remainingS > 0 ? ["reducing"] : ["late", URGENT];
}

/** Every standing activation of these plants: faults first, then whichever has least time. */
export function activationsOf(plants) {
  const offCourse = new Set(
    state.status.alarms.filter(({ code }) => code.endsWith("_off_course")).map((a) => a.subject),
  );
  // A group is judged on its sum, so its row stands for those of its members.
  const groups = new Set(plants.filter((each) => each.plants).map((group) => group.name));
  const own = (it) => it.activations.filter(({ signal }) => !groups.has(it.orders[signal].via));
  const all = plants.flatMap((plant) =>
    own(plant).map((activation) => {
      const owner = plant.orders[activation.signal].via ?? plant.name;
      const [stage, priority] = outlook(plant, activation, offCourse.has(owner));
      const isOver = ["reduced", "test", "by_unit"].includes(stage);
      return { ...activation, plant, stage, priority, isOver };
    }),
  );
  const rank = (each) => each.priority ?? (each.isOver ? 9 : 5);
  return all.sort((a, b) => rank(a) - rank(b) || a.remaining_s - b.remaining_s);
}

export function activationList(activations) {
  return h("ul.items.activations", activations.map(activationItem));
}

function activationItem({ plant, signal, stage, priority, isOver, ...times }) {
  const { remaining_s: remainingS, response_s: responseS } = times;
  const used = Math.min(1, 1 - remainingS / responseS);
  const power = plant.p?.good ? ` · ${number(plant.p.value, 2)} MW` : "";
  return h(
    "li",
    { class: priority && `p${priority}` },
    priority ? mark(priority) : h("span.sign", "▼"),
    h(
      "div",
      h("strong", subject(plant.name)),
      h("small", t(`signal.${signal}`), power),
      priority && h("small", telephones(plant.name)),
      !isOver && h("span.meter", h("i", { style: { width: `${used * 100}%` } })),
    ),
    h(
      "div.countdown",
      !isOver && h("strong", remainingS < 0 && "+", stopwatch(remainingS)),
      h(isOver ? "span" : "small", t(`stage.${stage}`)),
    ),
  );
}
