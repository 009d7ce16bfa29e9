// Every alarm in view, with what to do about it; and those that are shelved.

import { link, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { folded, moment, number, span } from "../core/format.js";
import { gatewayNow, isOperator, redraw, state } from "../core/state.js";
import { said, t } from "../core/words.js";
import * as told from "../parts/alarm-rows.js";
import { alarmLine, alarmMark, inView, rowsOf, rowTitle } from "../parts/alarms.js";
import { GROUPS } from "../parts/events.js";
import { shelfTable, shelveButton } from "../parts/shelving.js";
import * as ui from "../parts/widgets.js";

const MOST_SHOWN = 200;
const COLUMNS = ["", "alarms.alarm", "field.plant", "alarms.since", "alarms.advice", "alarms.seen"];

export function alarmsPage(parameters) {
  const acting = new Task();
  const opened = new Set();
  let [text, filter] = ["", parameters.filter === "shelved" ? "shelved" : "all"];

  function opener({ flood }) {
    const onclick = () => {
      if (!opened.delete(flood.code)) opened.add(flood.code);
      redraw();
    };
    const isOpen = opened.has(flood.code);
    return h("button.plain", { onclick, "aria-expanded": isOpen }, t(`alarms.opened_${isOpen}`));
  }

  function line(row, isMember = false) {
    const [alarm] = row.alarms;
    const since = row.flood?.since ?? alarm.raised;
    const unseen = told.rowButton(row, acting) ?? h("b", t("alarms.unacknowledged"));
    const cause = ui.verbatim(said(alarm, "message"));
    const detail = row.flood ? [told.shared(row), " ", opener(row)] : cause;
    return h(
      "tr",
      {
        class: [alarm.acknowledged_by && "acknowledged", isMember && "member"]
          .filter(Boolean)
          .join(" "),
      },
      h("td.narrow", alarmMark(alarm)),
      h(
        "td.wraps.what",
        h("strong", rowTitle(row)),
        " ",
        told.returnedTag(row),
        h("small", detail),
      ),
      h("td.wraps.whose", told.rowSubjects(row)),
      h("td", moment(since), h("small", span((gatewayNow() - Date.parse(since)) / 1000))),
      h("td.wraps", told.advice(row, true)),
      h(
        "td",
        h(
          "div.row-tools",
          alarm.acknowledged_by ? h("span", `✓ ${alarm.acknowledged_by}`) : unseen,
          shelveButton(row, acting),
        ),
      ),
    );
  }

  function lines(row) {
    const members = row.flood && opened.has(row.flood.code) ? row.alarms : [];
    return [
      line(row),
      members.slice(0, MOST_SHOWN).map((alarm) => line({ alarms: [alarm] }, true)),
      members.length > MOST_SHOWN && h("tr", h("td", { colspan: 6 }, more(members))),
    ];
  }

  const more = (all) =>
    all.length > MOST_SHOWN &&
    h("p.more", t("list.more", { count: number(all.length - MOST_SHOWN) }));

  function view() {
    const words = (alarm) =>
      folded(`${alarmLine(alarm)} ${alarm.alarm} ${said(alarm, "message") ?? ""}`);
    const matches = (alarm) => words(alarm).includes(folded(text.trim()));
    const found = inView().filter(matches);
    const lists = {
      all: found,
      unacknowledged: found.filter((alarm) => !alarm.acknowledged_by),
      shelved: state.status.shelves.filter(matches),
    };
    const options = Object.entries(lists).map(([name, list]) => [
      name,
      [t(`filter.${name}`), h("b", number(list.length))],
    ]);
    const isShelf = filter === "shelved";
    const all = isShelf ? lists.shelved : rowsOf(lists[filter]);
    const shown = all.slice(0, MOST_SHOWN);
    const table = () =>
      isShelf
        ? shelfTable(shown, acting)
        : ui.table(
            COLUMNS.map((key) => t(key)),
            shown.map(lines),
          );
    const isCalm = filter === "all" && !inView().length;
    return ui.panel(
      "whole",
      [
        t("page.alarms"),
        ui.searchBox(t("alarms.search"), text, (typed) => (text = typed)),
        ui.choice(options, filter, (chosen) => (filter = chosen)),
        h("a.end", { href: link("journal", { kind: GROUPS.alarms.join() }) }, t("alarms.history")),
        !isShelf &&
          told.acknowledgeButton(
            shown.flatMap((row) => row.alarms),
            acting,
            t("alarms.acknowledge_shown"),
          ),
      ],
      ui.failureNote(acting.failure),
      h(
        "div.scroll",
        all.length ? table() : ui.empty(t(isCalm ? "alarms.none" : "alarms.no_match")),
        more(all),
      ),
      !isOperator() && h("footer", t(state.session.open ? "session.no_users" : "session.viewer")),
    );
  }

  return { view };
}
