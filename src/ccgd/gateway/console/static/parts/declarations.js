// Unavailabilities, waivers and assigned capacity, as people declare them.

import { Failure } from "../core/api.js";
import { h } from "../core/dom.js";
import { moment, number, parseMoment, parseNumber, typedMoment } from "../core/format.js";
import { gatewayNow, isOperator, redraw, state } from "../core/state.js";
import { t } from "../core/words.js";
import { Entry } from "./entry.js";
import { field, panel, timeInput } from "./widgets.js";

const OF_CAPACITY = ["assigned", "deassigned"];
const OF_UNIT = ["load_shedding", "force_majeure"];
const DIRECTIONS = ["generation", "absorption"];

const isInForce = ({ start }) => Date.parse(start) <= gatewayNow();

export function unavailableNow() {
  const declared = state.status.declarations.filter((each) => each.what === "unavailable");
  return new Set(declared.filter(isInForce).map((each) => each.name));
}

function kindsFor({ meter, services = [] }, unit) {
  const ofVoltage = ["no_evacuation", ...(meter ? [] : ["under_assessment", ...OF_CAPACITY])];
  const hasVoltage = meter || services.includes("voltage");
  return ["unavailable", ...(hasVoltage ? ofVoltage : []), ...(unit ? OF_UNIT : [])];
}

/** A programming unit has no page, so its declarations are on those of its loads. */
export function declarationsPanel(name) {
  const entry = new Entry();
  let what = "unavailable";

  function submit(unit, { from, to, amount = "", direction = null, reference }) {
    const quantity = amount.trim() ? parseNumber(amount) : undefined;
    if (quantity === null) return entry.task.run(() => Promise.reject(new Failure("number")));
    const plant = OF_UNIT.includes(what) ? unit.name : name;
    const period = { from: parseMoment(from), to: parseMoment(to) };
    const when = { from: typedMoment(period.from), to: typedMoment(period.to) };
    const title = [t(`code.what.${what}`), amountOf({ quantity, direction })]
      .filter(Boolean)
      .join(", ");
    const question = `${t("declared.question", { plant, ...when })} ${t(`declarations.effect.${what}`)}`;
    const body = { plant, what, ...period, quantity, direction, reference };
    return entry.confirm(title, question, "POST", "declaration", body);
  }

  function fields(kinds) {
    const onchange = ({ target }) => {
      what = target.value;
      redraw();
    };
    const option = (value) =>
      h("option", { value, selected: value === what }, t(`code.what.${value}`));
    const way = (value) => h("option", { value }, t(`code.way.${value}`));
    const isCapacity = OF_CAPACITY.includes(what);
    const amount = { name: "amount", inputmode: "decimal", required: isCapacity, key: what };
    const time = (key) => field(t(`field.${key}`), timeInput(key, null, { required: true }));
    return [
      h("div.wide", field(t("declared.what"), h("select", { onchange }, kinds.map(option)))),
      ["from", "to"].map(time),
      (isCapacity || what === "unavailable") &&
        field(isCapacity ? "Mvar" : t("declared.left"), h("input", amount)),
      isCapacity &&
        field(t("declared.way"), h("select", { name: "direction" }, DIRECTIONS.map(way))),
    ];
  }

  function item(each) {
    const question = t("declared.withdraw_question", { number: each.number });
    const body = { number: each.number };
    const onclick = () =>
      entry.confirm(t(`code.what.${each.what}`), question, "DELETE", "declaration", body);
    const facts = [amountOf(each), each.name !== name && each.name, each.by, each.reference];
    return h(
      "li",
      h(
        "div",
        h("strong", t(`code.what.${each.what}`)),
        isInForce(each) && [" ", h("span.tag", t("stage.by_unit"))],
        h("small", `${moment(each.start, "minute")} – ${moment(each.end, "minute")}`),
        h("small", facts.filter(Boolean).join(" · ")),
      ),
      isOperator() && h("button", { onclick, key: each.number }, t("declared.withdraw")),
    );
  }

  return function view(site, unit) {
    const own = state.status.declarations.filter((each) => [name, unit?.name].includes(each.name));
    const form = entry.form((typed) => submit(unit, typed), fields(kindsFor(site, unit)));
    const nothing = !own.length && h("p.quiet", t("declared.none"));
    const body = [nothing, form, entry.outcome()];
    return panel(
      "declarations",
      [t("declared.title"), entry.button(t("declared.declare"))],
      h("ul.items", own.map(item)),
      body.some(Boolean) && h("div.body", body),
    );
  };
}

function amountOf({ quantity, direction }) {
  return (
    quantity != null &&
    t(`declarations.amount.${direction || "left"}`, { quantity: number(quantity) })
  );
}
