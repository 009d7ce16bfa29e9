// A month of the whole fleet, as `ccgd audit` finds it.

import { link, search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { folded, moment, span, toWall } from "../core/format.js";
import { gatewayNow } from "../core/state.js";
import { language, t } from "../core/words.js";
import { downloadButtons, findings, totals, verdict, wordedTable } from "../parts/document.js";
import { empty, failureNote, field, form, panel, searchBox } from "../parts/widgets.js";

const MONTHS_LISTED = 24;

export function auditPage({ month }) {
  const [report, saving] = [new Task(), new Task()];
  let [asked, text] = [null, ""];

  const run = (again) => report.run(() => search("audit", { ...asked, again }));

  function look() {
    const isNew = asked?.lang !== language;
    asked = { month, lang: language };
    if (month && (isNew || report.isOlderThan(Infinity))) run();
  }

  function result() {
    const found = report.result;
    const elapsed = span((performance.now() - report.startedAt) / 1000);
    const working = report.busy && t("audit.working", { span: elapsed });
    if (!found) {
      const waiting = month
        ? empty(working, t("audit.slow"))
        : empty(t("audit.choose"), t("audit.about"));
      return panel("whole report", t("page.audit"), failureNote(report.failure) ?? waiting);
    }
    const { worded } = found;
    const stem = `${t("page.audit").toLowerCase()} ${month}`;
    return panel(
      "whole report",
      [
        worded.title,
        verdict(worded.verdict),
        h("span.end.quiet", working || t("audit.issued", { time: moment(found.issued, "minute") })),
        h("button", { onclick: () => run(true), disabled: report.busy }, t("audit.again")),
        ...downloadButtons(saving, "audit", asked, stem, { pdf: "PDF", xlsx: "Excel" }),
      ],
      failureNote(report.failure ?? saving.failure),
      h(
        "div.scroll",
        findings(worded.findings),
        totals(worded.totals),
        worded.tables.map((each) => wordedTable(each, folded(text.trim()))),
        h("div.notes", h("p.note", t("audit.without_files"))),
      ),
    );
  }

  const finder = () =>
    report.result && searchBox(t("fleet.search"), text, (typed) => (text = typed));
  return { look, view: () => [months(month, finder()), result()] };
}

function months(chosen, finder) {
  const today = new Date(toWall(gatewayNow()));
  const option = (_, back) => {
    const first = new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() - back));
    const value = first.toISOString().slice(0, 7);
    const name = first.toLocaleDateString(language, {
      month: "long",
      year: "numeric",
      timeZone: "UTC",
    });
    return h("option", { value, selected: chosen ? value === chosen : back === 1 }, name);
  };
  return form(
    "panel filters",
    (fields) => (location.hash = link("audit", fields)),
    field(
      t("audit.month"),
      h("select", { name: "month" }, Array.from({ length: MONTHS_LISTED }, option)),
    ),
    h("button.primary", t("audit.show")),
    h("span.end", finder),
  );
}
