// A week of one provider, hour by hour, as the operator will judge it.

import { download, link, search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { byName, date, DAY, folded, fromWall, number, toWall } from "../core/format.js";
import { gatewayNow, redraw, state } from "../core/state.js";
import { language, t } from "../core/words.js";
import { mark, URGENT, WARNING } from "../parts/alarms.js";
import { calendar } from "../parts/calendar.js";
import { empty, failureNote, panel, searchBox, table } from "../parts/widgets.js";

const DAYS = 7;
const REFETCH_S = 300;
const MOST_LISTED = 200;

let text = "";

function subjects() {
  const { plants, pps, programming_units: units } = state.site;
  const grouped = new Set(pps.flatMap((each) => each.plants));
  const alone = plants.filter((p) => p.services.includes("voltage") && !grouped.has(p.name));
  const named = (entries, service) => entries.map(({ name }) => [name, service]);
  const voltage = named([...pps, ...alone], "voltage").sort((a, b) => byName(a[0], b[0]));
  return [...named(units, "srad"), ...voltage];
}

export function compliancePage(parameters) {
  const [report, exporting] = [new Task(), new Task()];
  let [asked, chosenHour] = [null, null];

  /** Days are counted on Madrid's clocks, so that each begins at its midnight. */
  function period() {
    const today = toWall(gatewayNow()) - (toWall(gatewayNow()) % DAY);
    const last = Math.min(Date.parse(parameters.day?.slice(0, 10)) || today, today);
    const [start, end] = [fromWall(last - (DAYS - 1) * DAY), fromWall(last + DAY)];
    return { last, isLatest: last === today, start, end };
  }

  function look() {
    const subject = parameters.subject ?? subjects()[0]?.[0];
    const [from, to] = [period().start, period().end].map((ms) => new Date(ms).toISOString());
    const wanted = { subject, from, to, lang: language };
    const isNew = JSON.stringify(wanted) !== JSON.stringify(asked);
    if (subject && (isNew || report.isOlderThan(REFETCH_S))) {
      asked = wanted;
      report.run(() => search("compliance", wanted));
    }
  }

  function tools() {
    const { last, isLatest, start, end } = period();
    const step = (days, label) => {
      const day = new Date(last + days * DAY).toISOString().slice(0, 10);
      const onclick = () => (location.hash = link("compliance", { subject: asked.subject, day }));
      const disabled = days > 0 && isLatest;
      return h("button", { onclick, disabled, "aria-label": t(label) }, days > 0 ? "›" : "‹");
    };
    const name = `${t("page.compliance").toLowerCase()} ${asked.subject}.xlsx`;
    const workbook = { ...asked, format: "xlsx" };
    const save = () => exporting.run(() => download("compliance", workbook, name));
    return [
      h("span.quiet", report.result?.worded.check),
      h("div.end.week", step(-DAYS, "week.earlier"), `${date(start)} – ${date(end - 1)}`,
        step(DAYS, "week.later")),
      h("button", { onclick: save, disabled: exporting.busy }, "Excel"),
    ];
  }

  function findings(found) {
    const { totals, tables, disclaimer } = found.worded;
    const choose = (time) => {
      chosenHour = time;
      redraw();
    };
    const day = date(chosenHour ?? found.hours.at(-1)?.start ?? Date.parse(found.to) - 1);
    const at = found.hours.findIndex((hour) => Date.parse(hour.start) === chosenHour);
    const hourRow = (hour, position) => {
      if (date(hour.start) !== day) return null;
      const onclick = () => choose(Date.parse(hour.start));
      const props = { class: position === at ? "choosable chosen" : "choosable", onclick };
      return row(tables.hours, position, hour.verdict, props);
    };
    const hours = found.hours.map(hourRow).filter(Boolean);
    const others = Object.entries(tables).filter(([name]) => !["hours", "gaps"].includes(name));
    return h(
      "div.scroll",
      h("dl.totals", totals.map(([label, value]) => h("div", h("dt", label), h("dd", value)))),
      calendar(found, period(), chosenHour, choose),
      tables.hours.samples[at] && [
        h("h3", `${t("hours.samples")} · ${tables.hours.rows[at][0]}`),
        h("p.note", found.hours[at].rule),
        wholeTable(tables.hours.samples[at], []),
      ],
      h("h3", `${tables.hours.title} · ${day}`),
      hours.length ? table(tables.hours.columns, hours) : empty(t("hours.none")),
      others.map(([name, each]) => each.rows.length > 0 && [h("h3", each.title),
        wholeTable(each, found[name])]),
      h("div.notes", [...found.notes.map((note) => note.text), t("hours.prices"), disclaimer].map(
        (note) => h("p.note", note))),
    );
  }

  function view() {
    const all = subjects();
    if (!all.length && !asked) {
      return panel("whole wide", t("page.compliance"), empty(t("hours.nobody"), t("hours.hint")));
    }
    const waiting = !report.failure && empty(t("hours.working"));
    return [
      picker(all, asked?.subject, parameters.day),
      asked &&
        panel(
          "whole report",
          [asked.subject, ...tools()],
          failureNote(report.failure ?? exporting.failure),
          report.result ? findings(report.result) : waiting,
        ),
    ];
  }

  return { look, view };
}

function row({ columns, rows }, position, verdict, props = {}) {
  const priority = { breach: URGENT, not_shown: WARNING }[verdict];
  const cell = (value, at) => {
    const isFault = columns[at].key === "verdict" && priority;
    const content = isFault ? h("b.state", mark(priority), value) : value;
    return h("td", { class: columns[at].numeric && "number" }, content);
  };
  return h("tr", props, rows[position].map(cell));
}

function wholeTable(worded, data) {
  return table(worded.columns, worded.rows.map((_, at) => row(worded, at, data[at]?.verdict)));
}

function picker(all, chosen, day) {
  const found = all.filter(([name]) => folded(name).includes(folded(text.trim())));
  const item = ([name, service]) => {
    const isChosen = name === chosen;
    const props = {
      href: link("compliance", { subject: name, day }),
      "aria-current": isChosen ? "true" : null,
      created: (anchor) => isChosen && anchor.scrollIntoView({ block: "nearest" }),
    };
    return h("a", props, h("div", name), h("span.quiet", t(`service.${service}`)));
  };
  const count = number(found.length - MOST_LISTED);
  return panel(
    "whole past",
    [t("hours.providers"), searchBox(t("journal.search"), text, (typed) => (text = typed))],
    h(
      "nav.scroll.picker",
      found.slice(0, MOST_LISTED).map(item),
      found.length > MOST_LISTED && h("p.more", t("list.more", { count })),
    ),
  );
}
