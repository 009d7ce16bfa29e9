// Every standing alarm, with what to do about it.

import { link, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { folded, moment, number, span } from "../core/format.js";
import { gatewayNow, isOperator, state } from "../core/state.js";
import { t } from "../core/words.js";
import { acknowledgeButton, alarmMark, ranked } from "../parts/alarms.js";
import { GROUPS } from "../parts/events.js";
import * as ui from "../parts/widgets.js";

const MOST_SHOWN = 200;
const COLUMNS = ["", "alarms.alarm", "field.plant", "alarms.since", "alarms.advice", "alarms.seen"];
const FILTERS = { all: () => true, unacknowledged: (alarm) => !alarm.acknowledged_by };

export function alarmsPage() {
  const acknowledging = new Task();
  let [text, filter] = ["", "all"];

  function row(alarm) {
    const standingS = (gatewayNow() - Date.parse(alarm.raised)) / 1000;
    const unseen = acknowledgeButton([alarm], acknowledging) ?? h("b", t("alarms.unacknowledged"));
    return h(
      "tr",
      { class: alarm.acknowledged_by && "acknowledged" },
      h("td.narrow", alarmMark(alarm)),
      h("td.wraps", h("strong", t(`alarm.${alarm.code}`)), h("small", ui.verbatim(alarm.message))),
      h("td", ui.subject(alarm.subject)),
      h("td", moment(alarm.raised), h("small", span(standingS))),
      h("td.wraps", t(`advice.${alarm.code}`)),
      h("td", alarm.acknowledged_by ? `✓ ${alarm.acknowledged_by}` : unseen),
    );
  }

  function view() {
    const words = (alarm) => folded(`${t(`alarm.${alarm.code}`)} ${alarm.alarm} ${alarm.message}`);
    const all = ranked(state.status.alarms);
    const found = all.filter((alarm) => words(alarm).includes(folded(text.trim())));
    const matching = found.filter(FILTERS[filter]);
    const shown = matching.slice(0, MOST_SHOWN);
    const options = Object.entries(FILTERS).map(([name, keeps]) => [
      name,
      [t(`filter.${name}`), h("b", number(found.filter(keeps).length))],
    ]);
    const hidden = matching.length - shown.length;
    const nothing = ui.empty(t(all.length ? "alarms.no_match" : "alarms.none"));
    return ui.panel(
      "whole",
      [
        t("alarms.title"),
        ui.searchBox(t("alarms.search"), text, (typed) => (text = typed)),
        ui.choice(options, filter, (chosen) => (filter = chosen)),
        h("a.end", { href: link("journal", { kind: GROUPS.alarms.join() }) }, t("alarms.history")),
        acknowledgeButton(shown, acknowledging, t("alarms.acknowledge_shown")),
      ],
      ui.failureNote(acknowledging.failure),
      h(
        "div.scroll",
        shown.length ? ui.table(COLUMNS.map((key) => t(key)), shown.map(row)) : nothing,
        hidden > 0 && h("p.more", t("list.more", { count: number(hidden) })),
      ),
      !isOperator() && h("footer", t(state.session.open ? "session.no_users" : "session.viewer")),
    );
  }

  return { view };
}
