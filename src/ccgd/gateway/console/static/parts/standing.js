// A plant's standing in SRAP: qualified, disqualified until a date, or withdrawn.

import { h } from "../core/dom.js";
import { moment, parseMoment } from "../core/format.js";
import { gatewayNow, redraw, state } from "../core/state.js";
import { t } from "../core/words.js";
import { mark, WARNING } from "./alarms.js";
import { Entry } from "./entry.js";
import { field, panel, timeInput } from "./widgets.js";

const STATES = ["qualified", "disqualified", "withdrawn"];

/** By name, the standing of those that do not take part now. */
export function outOfService() {
  const isOut = (each) => each.state !== "qualified" && Date.parse(each.since) <= gatewayNow();
  return new Map(state.status.standings.filter(isOut).map((each) => [each.name, each.state]));
}

export function standingPanel(plant) {
  const entry = new Entry();
  let chosen = null;

  function submit({ state: standing, since, until = "", reference }) {
    const times = { since: parseMoment(since), until: parseMoment(until) };
    const question = t("standing.question", { plant, state: t(`participation.${standing}`) });
    const body = { plant, state: standing, reference, ...times };
    entry.confirm(t("standing.title"), question, "POST", "standing", body);
  }

  function fields(usual) {
    const shown = chosen ?? usual;
    const option = (value) =>
      h("option", { value, selected: value === shown }, t(`participation.${value}`));
    const onchange = ({ target }) => {
      chosen = target.value;
      redraw();
    };
    return [
      field(t("standing.state"), h("select", { name: "state", onchange }, STATES.map(option))),
      field(t("standing.since"), timeInput("since")),
      shown === "disqualified" && field(t("standing.until"), timeInput("until")),
    ];
  }

  return function view() {
    const standing = state.status.standings.find((each) => each.name === plant);
    const proposed = state.status.proposed_standings.find((each) => each.name === plant);
    return panel(
      "participation",
      [t("standing.title"), entry.button(t("standing.change"))],
      h(
        "div.body",
        standing ? described(standing) : h("p.quiet", t("standing.none")),
        proposed && proposal(proposed),
        entry.form(submit, fields(proposed ? "disqualified" : "qualified")),
        entry.outcome(),
      ),
    );
  };
}

function described({ state: standing, since, until, by, reference, needs_real_reduction: owes }) {
  const times = { since: moment(since, "minute"), until: until && moment(until, "minute"), by };
  return h(
    "div",
    h("b", t(`participation.${standing}`)),
    h("p.quiet", t(until ? "standing.entered_until" : "standing.entered", times), " ", reference),
    owes && h("p", t("standing.owes")),
  );
}

function proposal({ breach, with: others }) {
  return h(
    "div",
    h("b.state", mark(WARNING), t("standing.breach", { time: moment(breach, "minute") })),
    h("p", t("standing.proposed")),
    others.length > 0 && h("p.quiet", t("standing.joint", { names: others.join(", ") })),
  );
}
