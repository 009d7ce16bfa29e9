// What an operator can do to a plant: test mode, a doubt, and a fixed setpoint from an e-mail.

import { Failure, send, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { moment, parseMoment, parseNumber, typedMoment } from "../core/format.js";
import { isOperator, state } from "../core/state.js";
import { said, t } from "../core/words.js";
import { mark, NOTICE, URGENT } from "./alarms.js";
import { orderValue, Q_MODE, SETPOINTS, U_MODE } from "./orders.js";
import { confirmFirst } from "./question.js";
import { failureNote, field, form, panel, timeInput, verbatim } from "./widgets.js";

const LONGEST_TEST_MIN = 480;
const MODES = { kv: U_MODE, mvar: Q_MODE };

export const forOperators = (...controls) =>
  isOperator()
    ? controls
    : h("p.quiet", t(state.session.open ? "session.no_users" : "session.viewer"));

export function testMode(plant) {
  const task = new Task();
  const ask = (phrase, values, method, body) =>
    confirmFirst(t(phrase), t(`${phrase}_question`, { plant, ...values }), () =>
      task.run(() => send(method, "test-mode", { plant, ...body })),
    );
  const begin = ({ minutes }) => ask("test.begin", { minutes }, "POST", { minutes: +minutes });
  const end = () => ask("test.end", {}, "DELETE");
  const minutes = { name: "minutes", type: "number", min: 1, max: LONGEST_TEST_MIN, value: 60 };

  return function view(test) {
    const standing = test && [
      h("b.state", mark(NOTICE), t("test.until", { time: moment(test.until), by: test.by })),
      h("p.quiet", t(test.withheld ? "test.withheld" : "test.forwarded")),
    ];
    const controls = form(
      "inline",
      begin,
      field(t("test.minutes"), h("input", { ...minutes, required: true })),
      h("button", { disabled: task.busy }, t(test ? "test.extend" : "test.begin")),
      test && h("button", { type: "button", disabled: task.busy, onclick: end }, t("test.end")),
    );
    return panel(
      "test-mode",
      t("signal.test_mode"),
      h("div.body", h("div", standing ?? h("p", t("test.off"))), forOperators(controls)),
      failureNote(task.failure),
    );
  };
}

export function doubt(plant) {
  const task = new Task();
  const button = (resolution) => {
    const label = t(`doubt.${resolution}`);
    const act = () => task.run(() => send("POST", "resolve", { plant, resolution }));
    const onclick = () => confirmFirst(label, t(`doubt.${resolution}_question`, { plant }), act);
    return h("button", { type: "button", disabled: task.busy, onclick }, label);
  };
  const worded = ({ cause: { code, signal, value, limit_mw: limitMw } }) =>
    t(`doubt.${code}`, {
      signal: signal && t(`signal.${signal}`),
      value: signal && orderValue(signal, value),
      limit: orderValue("p_limit", limitMw),
    });

  return function view({ reasons, counts_as_activated: isActivated }) {
    const lines = reasons.length ? reasons.map(worded) : [t("doubt.unknown")];
    const buttons = form("inline", () => {}, ["stands", "release", "leave"].map(button));
    return panel(
      "doubt",
      t("doubt.title"),
      h(
        "div.body",
        h(
          "div",
          isActivated && h("b.state", mark(URGENT), t("doubt.activated")),
          lines.map((line) => h("p", line)),
          h("p.quiet", t("doubt.ask")),
        ),
        forOperators(buttons),
      ),
      failureNote(task.failure),
    );
  };
}

export function fixedSetpoint(plant) {
  const task = new Task();

  function enter({ value, unit, effective, notified }) {
    const setpoint = parseNumber(value);
    task.result = null;
    if (setpoint === null) return task.run(() => Promise.reject(new Failure("number")));
    const times = { effective: parseMoment(effective), notified: parseMoment(notified) };
    const body = { plant, [unit]: setpoint, ...times };
    const when = times.effective ? typedMoment(times.effective) : t("fixed.now");
    const values = { plant, value: orderValue(SETPOINTS[MODES[unit]], setpoint), when };
    return confirmFirst(t("fixed.enter"), t("fixed.enter_question", values), () =>
      task.run(() => send("POST", "fixed-setpoint", body)),
    );
  }

  const cancel = () =>
    confirmFirst(t("fixed.cancel"), t("fixed.cancel_question", { plant }), () =>
      task.run(() => send("DELETE", "fixed-setpoint", { plant })),
    );

  function waitingText({ mode, setpoint, effective, by }) {
    const values = { value: orderValue(SETPOINTS[mode], setpoint), time: moment(effective), by };
    return h("p", h("b", t("fixed.waiting", values)));
  }

  return function view() {
    const waiting = state.status.fixed_setpoints.find((each) => each.plant === plant);
    const value = { name: "value", inputmode: "decimal", required: true };
    const time = (name) => field(t(`fixed.${name}`), timeInput(name));
    const units = [h("option", { value: "kv" }, "kV"), h("option", { value: "mvar" }, "Mvar")];
    const controls = form(
      "columns",
      enter,
      field(t("field.value"), h("input", { ...value, autocomplete: "off" })),
      field(t("fixed.unit"), h("select", { name: "unit" }, units)),
      time("effective"),
      time("notified"),
      h("button", { disabled: task.busy }, t("fixed.enter")),
      waiting && h("button", { type: "button", onclick: cancel }, t("fixed.cancel")),
    );
    const notes = said(task.result, "notes");
    return panel(
      "fixed",
      t("fixed.title"),
      h(
        "div.body",
        waiting ? waitingText(waiting) : h("p", t("fixed.none")),
        notes && h("p", { role: "status" }, `✓ ${t("fixed.entered")} `, verbatim(notes.join(" "))),
        forOperators(controls),
      ),
      failureNote(task.failure),
    );
  };
}
