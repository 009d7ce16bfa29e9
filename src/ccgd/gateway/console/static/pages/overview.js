// The whole centre at a glance.

import { get, link, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { t } from "../core/words.js";
import { alarmList } from "../parts/alarm-rows.js";
import { inView, rowsOf } from "../parts/alarms.js";
import { fleetPanel } from "../parts/fleet.js";
import { activationList, activationsOf, withGroups } from "../parts/orders.js";
import { shelvedCount } from "../parts/shelving.js";
import { tiles } from "../parts/tiles.js";
import { counted, empty, failureNote, panel } from "../parts/widgets.js";

const MOST_LISTED = 50;

export function overviewPage() {
  const acknowledging = new Task();
  let plants = null;
  return {
    async look() {
      plants = await get("plants");
    },
    view() {
      if (!plants) return null;
      return [
        tiles(plants),
        fleetPanel(withGroups(plants)),
        h("aside", activationsPanel(activationsOf(withGroups(plants))), alarmsPanel(acknowledging)),
      ];
    },
  };
}

function listed(items, list) {
  const count = number(items.length - MOST_LISTED);
  const rest = items.length > MOST_LISTED && h("p.more", t("list.more", { count }));
  return h("div.scroll", list(items.slice(0, MOST_LISTED)), rest);
}

function activationsPanel(activations) {
  const past = h("a.end", { href: link("activations") }, t("activations.past"));
  return panel(
    "standing",
    [t("activations.title"), counted(activations), past],
    activations.length ? listed(activations, activationList) : empty(t("activations.none")),
  );
}

function alarmsPanel(task) {
  const alarms = inView();
  const all = h("a.end", { href: link("alarms") }, t("list.all"));
  const list = (rows) => alarmList(rows, task);
  return panel(
    "alarm-summary",
    [t("page.alarms"), counted(alarms), shelvedCount(), all],
    failureNote(task.failure),
    alarms.length ? listed(rowsOf(alarms), list) : empty(t("alarms.none")),
  );
}
