// The journal: a search that follows new events, the story of an order, and exports.

import { download, link, search, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { moment, number, parseMoment } from "../core/format.js";
import { redraw, state } from "../core/state.js";
import { language, t } from "../core/words.js";
import { eventFields } from "../parts/event-fields.js";
import { eventSummary, eventTitle, GROUPS, timeline } from "../parts/events.js";
import {
  empty, failureNote, field, form, panel, subject, table, timeInput,
} from "../parts/widgets.js";

const PAGE = 100;
const LONGEST_STORY = 1000;
const FOLLOW_S = 2;
const FORMATS = { xlsx: "Excel", csv: "CSV", jsonl: "JSONL" };

export function journalPage({ before, text, plant, kind, order, from, to }) {
  const filters = { text, plant, kind, order, from, to };
  const [listing, story, exporting] = [new Task(), new Task(), new Task()];
  let chosen = null;

  /** Only what is new is searched for, since a rare word may take a long look to find. */
  async function follow() {
    const had = listing.result?.seq <= state.status.journal_seq ? listing.result : null;
    const fresh = await search("events", { ...filters, before, limit: PAGE, after: had?.seq });
    const events = [...fresh.events, ...(had?.events ?? [])];
    const more = fresh.more || had?.more || events.length > PAGE;
    return { seq: fresh.seq, events: events.slice(0, PAGE), more };
  }

  function readStory() {
    const asked = { order: chosen.order, limit: LONGEST_STORY };
    story.run(() => search("events", asked));
  }

  function choose(event) {
    chosen = event;
    story.result = null;
    if (event.order) readStory();
    redraw();
  }

  function look() {
    const isBehind = (task) =>
      task.result?.seq !== state.status.journal_seq && task.isOlderThan(FOLLOW_S);
    if (isBehind(listing) && !(before && listing.result)) listing.run(follow);
    if (order && !chosen && listing.result?.events.length) choose(listing.result.events.at(-1));
    if (chosen?.order && isBehind(story)) readStory();
  }

  function row(event) {
    const onclick = () => choose(event);
    return h(
      "tr.choosable",
      { key: event.seq, class: event.seq === chosen?.seq && "chosen", onclick },
      h("td.number.narrow", h("button.plain", number(event.seq))),
      h("td.narrow", moment(event.time, "millisecond")),
      h("td.narrow", eventTitle(event)),
      h("td.narrow", subject(event.plant)),
      h("td.narrow", event.by ?? event.centre),
      h("td.rest", eventSummary(event)),
    );
  }

  function results() {
    if (!listing.result) return !listing.failure && empty(t("list.loading"));
    if (!listing.result.events.length) return empty(t("journal.none"));
    const names = ["time", "event", "plant", "origin", "details"].map((key) => t(`field.${key}`));
    const columns = [{ label: t("field.seq"), numeric: true }, ...names];
    return h("div.scroll", table(columns, listing.result.events.map(row)));
  }

  function paging() {
    const older = { ...filters, before: listing.result?.events.at(-1)?.seq };
    return h(
      "footer",
      before ? h("a", { href: link("journal", filters) }, t("journal.newest")) : t("journal.live"),
      listing.result?.more && h("a.end", { href: link("journal", older) }, t("journal.older")),
    );
  }

  function exportButton([format, label]) {
    const asked = { ...filters, format, lang: language };
    const name = `${t("page.journal").toLowerCase()}.${format}`;
    const onclick = () => exporting.run(() => download("export", asked, name));
    return h("button", { onclick, disabled: exporting.busy }, label);
  }

  function details() {
    if (!chosen) return panel("whole", t("journal.event"), empty(t("journal.choose")));
    const told = story.result?.events.toReversed() ?? [];
    const ofOrder = [
      failureNote(story.failure),
      story.result?.more && h("p.more", t("journal.story_cut")),
      timeline(told),
      h("h3", t("journal.event")),
    ];
    return panel(
      "whole",
      chosen.order ? t("journal.order", { id: chosen.order }) : t("journal.event"),
      h("div.scroll", chosen.order && ofOrder, eventFields(chosen)),
    );
  }

  const view = () => [
    searchForm(filters),
    panel(
      "whole events",
      [
        t("page.journal"),
        h("span.end.quiet", t(exporting.busy ? "journal.exporting" : "journal.export")),
        ...Object.entries(FORMATS).map(exportButton),
      ],
      failureNote(listing.failure ?? exporting.failure),
      results(),
      paging(),
    ),
    h("aside", details()),
  ];
  return { look, view };
}

function searchForm(filters) {
  const input = (name, more) => h("input", { name, value: filters[name], ...more });
  const option = ([value, label]) =>
    h("option", { value, selected: value === (filters.kind ?? "") }, label);
  const groups = Object.entries(GROUPS).map(([name, kinds]) => [kinds.join(), t(`group.${name}`)]);
  const kinds = [["", t("group.all")], ...groups];
  if (!kinds.some(([value]) => value === (filters.kind ?? ""))) {
    kinds.push([filters.kind, t(`kind.${filters.kind}`)]);
  }
  const { plants, programming_units: units, pps } = state.site;
  const names = [...plants, ...state.site.groups, ...units, ...pps].map(({ name }) => h("option", { value: name }));
  return form(
    "panel filters",
    ({ from, to, ...fields }) => {
      location.hash = link("journal", { ...fields, from: parseMoment(from), to: parseMoment(to) });
    },
    field(t("journal.text"), input("text", { type: "search" })),
    field(t("field.plant"), input("plant", { list: "names", autocomplete: "off" })),
    h("datalist", { id: "names" }, names),
    field(t("field.event"), h("select", { name: "kind" }, kinds.map(option))),
    field(t("field.order"), input("order", { size: 10 })),
    field(t("field.from"), timeInput("from", filters.from)),
    field(t("field.to"), timeInput("to", filters.to)),
    h("button.primary", t("journal.search")),
    Object.values(filters).some(Boolean) && h("a", { href: link("journal") }, t("journal.clear")),
  );
}
