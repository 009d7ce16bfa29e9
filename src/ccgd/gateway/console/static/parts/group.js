// A group's members, and what each of them is holding up.

import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { mark, WARNING } from "./alarms.js";
import { panel, subject } from "./widgets.js";

/** The groups that a plant is a member of. */
export function memberships(name) {
  return state.site.groups.filter((group) => group.plants.includes(name));
}

/** Those that need attention come first. */
export function groupMembers(group) {
  const troubles = {
    "link.down": new Set(group.down),
    "group.waiting": new Set(Object.values(group.orders).flatMap((order) => order.waiting)),
    "group.in_doubt": new Set(group.doubt?.plants),
  };
  const members = group.plants.map((name) => ({
    name,
    trouble: Object.keys(troubles).find((key) => troubles[key].has(name)),
  }));
  members.sort((a, b) => Number(!a.trouble) - Number(!b.trouble));
  const item = ({ name, trouble }) =>
    h(
      "li",
      h("div", subject(name)),
      trouble
        ? h("span.state", mark(WARNING), t(trouble))
        : h("span.quiet", `${number(state.site.named.get(name)?.max_power_mw)} MW`),
    );
  return panel("members", t("group.members"), h("ul.items", members.map(item)));
}
