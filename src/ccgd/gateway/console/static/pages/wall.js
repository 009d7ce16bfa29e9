// The control room's wall: large, with nothing to scroll and nothing that acts on the gateway.

import { get } from "../core/api.js";
import { h } from "../core/dom.js";
import { byName, number } from "../core/format.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { alarmList } from "../parts/alarm-rows.js";
import { inView, rowsOf, unacknowledged } from "../parts/alarms.js";
import { activationList, activationsOf, isPredisposed, withGroups } from "../parts/orders.js";
import { shelvedCount } from "../parts/shelving.js";
import { silenceButton } from "../parts/sound.js";
import { tiles } from "../parts/tiles.js";
import { counted, empty, panel } from "../parts/widgets.js";

const MOST_DRAWN = 30;

let awake = null;
let firstVersion = null;

export function wallPage() {
  let plants = null;

  async function look() {
    plants = await get("plants");
    // Only here, where the gateway has just answered: nobody is there to reload a failed page.
    firstVersion ??= state.status.version;
    if (state.status.version !== firstVersion) location.reload();
    if (!awake || awake.released) awake = await navigator.wakeLock?.request().catch(() => null);
  }

  function view() {
    if (!plants) return null;
    const [activations, alarms] = [activationsOf(withGroups(plants)), inView()];
    const predisposed = withGroups(plants)
      .filter(isPredisposed)
      .map((plant) => plant.name)
      .sort(byName);
    const waiting = unacknowledged(alarms).length;
    const tags = (names) =>
      h(
        "ul.names",
        names.map((name) => h("li.tag", name)),
      );
    return [
      tiles(plants),
      panel(
        "standing",
        [t("activations.title"), counted(activations)],
        fitted("standing", activations, activationList, "activations.none"),
      ),
      panel(
        "predisposed",
        [t("filter.predisposed"), counted(predisposed)],
        fitted("predisposed", predisposed, tags, "wall.none_predisposed"),
      ),
      panel(
        "alarm-summary",
        [
          t("page.alarms"),
          counted(alarms),
          waiting > 0 && h("b", t("alarms.unacknowledged_count", { count: number(waiting) })),
          shelvedCount(),
          waiting > 0 && h("span.end", silenceButton()),
        ],
        fitted("alarm-summary", rowsOf(alarms), (rows) => alarmList(rows, null), "alarms.none"),
      ),
      state.session.left_s !== null && h("p.note.wide", t("wall.will_end")),
    ];
  }

  return { look, view };
}

/** As many whole items as there is room for, and how many were left out when it was last drawn. */
function fitted(name, items, list, nothing) {
  if (!items.length) return empty(t(nothing));
  const box = document.querySelector(`.wall .${name} ul`);
  const { right, bottom } = box?.getBoundingClientRect() ?? {};
  const fits = ({ right: x, bottom: y }) => x <= right + 1 && y <= bottom + 1;
  const drawn = [...(box?.children ?? [])];
  const cut = drawn.filter((item) => !fits(item.getBoundingClientRect())).length;
  const left = cut + Math.max(0, items.length - MOST_DRAWN);
  return [
    list(items.slice(0, MOST_DRAWN)),
    h("p.more", left > 0 && t("list.more", { count: number(left) })),
  ];
}
