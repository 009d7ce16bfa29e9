// Past activations: each with its verdict, its plot and its report.

import { link, search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { moment, number, parseMoment, span } from "../core/format.js";
import { gatewayNow, redraw, state } from "../core/state.js";
import { language, t } from "../core/words.js";
import { chart, downloadButtons, fields, findings, verdict } from "../parts/document.js";
import { telephones } from "../parts/telephone.js";
import { empty, failureNote, field, form, panel, subject, timeInput } from "../parts/widgets.js";

const [OPEN_S, SETTLED_S] = [10, 300];
/** For so long after a release, readings that count may still come. */
const SETTLING_MS = 30_000;
/** A report's chart is drawn for paper, and is enlarged by this much. */
const CHART_SCALE = 1.6;

const verdictOf = (each) => (each.verdict === "fail" ? "breach" : (each.verdict ?? "skipped"));
const isOpen = ({ nature, released }) =>
  nature !== "refused" && (!released || gatewayNow() - Date.parse(released) < SETTLING_MS);

export function activationsPage({ plant, from, to, before, order }) {
  const filters = { plant, from, to };
  const [listing, report, saving, exporting] = [new Task(), new Task(), new Task(), new Task()];
  let [chosen, asked, seen] = [order, null, null];

  function look() {
    const found = listing.result?.activations ?? [];
    const news = state.status.alarms.filter(({ code }) => /^(activation|sra)/.test(code));
    const signature = news.map((alarm) => alarm.alarm).join();
    if (listing.isOlderThan(signature !== seen ? 0 : found.some(isOpen) ? OPEN_S : SETTLED_S)) {
      seen = signature;
      listing.run(() => search("activations", { ...filters, before }));
    }
    chosen ??= found[0]?.order;
    const room = document.querySelector(".report")?.clientWidth ?? innerWidth;
    const width = Math.max(300, Math.round(room / CHART_SCALE / 20) * 20);
    const wanted = { order: chosen, lang: language, width };
    const isNew = JSON.stringify(wanted) !== JSON.stringify(asked);
    const patienceS = report.result && isOpen(report.result) ? OPEN_S : SETTLED_S;
    if (chosen && !report.busy && (isNew || report.isOlderThan(patienceS))) {
      asked = wanted;
      report.run(() => search("activation", wanted));
    }
  }

  function item(each) {
    const onclick = (event) => {
      event.preventDefault();
      chosen = each.order;
      look();
      redraw();
    };
    const facts = [moment(each.time), t(`signal.${each.signal}`)];
    const isStanding = each.nature !== "refused" && !each.released;
    const timing =
      each.response_s !== null && `${number(each.response_s, 1)} s / ${number(each.limit_s)} s`;
    return h(
      "a",
      {
        href: link("activations", { ...filters, before, order: each.order }),
        "aria-current": each.order === chosen ? "true" : null,
        onclick,
      },
      h(
        "div",
        h("strong", each.plant),
        facts.map((fact) => h("small", fact)),
      ),
      h(
        "span.outcome",
        each.nature === "real" ? verdict(verdictOf(each)) : h("b", t(`activations.${each.nature}`)),
        h("small", isStanding ? h("b.active", `▼ ${t("stage.by_unit")}`) : timing),
      ),
    );
  }

  function list() {
    const found = listing.result;
    const older = link("activations", { ...filters, before: found?.before });
    const nothing = empty(t(found ? "activations.no_past" : "list.loading"));
    const asked = { ...filters, lang: language };
    const stem = t("page.activations").toLowerCase();
    return panel(
      "whole past",
      [
        t("page.activations"),
        found?.count > 0 && h("span.count", number(found.count)),
        h("span.end", downloadButtons(exporting, "activations", asked, stem, { xlsx: "Excel" })),
      ],
      failureNote(listing.failure ?? exporting.failure),
      found?.activations.length ? h("nav.scroll.picker", found.activations.map(item)) : nothing,
      h(
        "footer",
        found?.unseen_s > 0 && h("p", t("activations.unseen", { span: span(found.unseen_s) })),
        before && h("a", { href: link("activations", filters) }, t("activations.newest")),
        found?.before && h("a.end", { href: older }, t("journal.older")),
      ),
    );
  }

  function details() {
    const found = report.result?.order === chosen && report.result;
    if (!found) {
      const waiting = !report.failure && empty(t(chosen ? "hours.working" : "activations.choose"));
      return panel("whole report", t("activations.report"), failureNote(report.failure), waiting);
    }
    const { worded } = found;
    const formats = { pdf: "PDF", zip: t("activations.evidence") };
    return panel(
      "whole report",
      [
        h("span", subject(found.plant_now), ` · ${moment(found.time)}`),
        verdict(worded.verdict),
        h("a.end", { href: link("journal", { order: chosen }) }, t("orders.story")),
        ...downloadButtons(
          saving,
          "activation",
          { order: chosen, lang: language },
          worded.name,
          formats,
        ),
      ],
      failureNote(report.failure ?? saving.failure),
      h(
        "div.scroll",
        { key: chosen },
        findings([...worded.findings, telephones(found.plant_now)].filter(Boolean)),
        worded.charts.map(chart),
        fields(worded.fields),
      ),
    );
  }

  return { look, view: () => [searchForm(filters), list(), details()] };
}

function searchForm({ plant, from, to }) {
  const { plants, programming_units: units, groups = [] } = state.site;
  const names = [...plants, ...units, ...groups].map(({ name }) => h("option", { value: name }));
  const submit = (typed) => {
    const period = { from: parseMoment(typed.from), to: parseMoment(typed.to) };
    location.hash = link("activations", { plant: typed.plant.trim(), ...period });
  };
  return form(
    "panel filters",
    submit,
    field(
      t("field.plant"),
      h("input", { name: "plant", value: plant, list: "names", autocomplete: "off" }),
    ),
    h("datalist", { id: "names" }, names),
    field(t("activations.from"), timeInput("from", from)),
    field(t("field.to"), timeInput("to", to)),
    h("button.primary", t("journal.search")),
    (plant || from || to) && h("a", { href: link("activations") }, t("journal.clear")),
  );
}
