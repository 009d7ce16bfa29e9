// Whom to call.

import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";

const MOST_SHOWN = 4;
const FIRST_NUMBER = /\+?\d(?:[ .-]?\d){5,}/;

/** Its own; or else those of the plants of a unit, a group or a PPS. */
export function telephones(name) {
  const { named, programming_units: units } = state.site;
  const entry = named.get(name) ?? units.find((unit) => unit.name === name);
  const members = entry?.plants?.map((member) => named.get(member)) ?? [];
  const plants = entry?.telephone ? [entry] : members;
  const known = plants.filter((plant) => plant?.telephone);
  const left = known.length - MOST_SHOWN;
  return (
    known.length > 0 &&
    h(
      "span.telephones",
      known.slice(0, MOST_SHOWN).map((plant) => telephone(plant, plant.name === name)),
      left > 0 && h("span", t("list.more", { count: left })),
    )
  );
}

function telephone({ name, telephone: text }, isOwn) {
  const digits = text.match(FIRST_NUMBER)?.[0].replace(/[ .-]/g, "");
  const shown = h("b", text);
  return h(
    "span",
    isOwn ? t("plant.telephone") : `${name}:`,
    " ",
    digits ? h("a", { href: `tel:${digits}` }, shown) : shown,
  );
}
