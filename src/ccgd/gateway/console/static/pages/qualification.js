// The habilitación tests as they advance, and their evidence.

import { get, link } from "../core/api.js";
import { h } from "../core/dom.js";
import { clock, moment } from "../core/format.js";
import { language, t } from "../core/words.js";
import { mark, URGENT, WARNING } from "../parts/alarms.js";
import { callForm } from "../parts/call.js";
import { empty, panel, subject } from "../parts/widgets.js";

const SIGNS = { pass: "✓", fail: "✕", not_shown: "?", skipped: "–", current: "▸" };
const said = (phrases) => phrases?.[language];

export function qualificationPage({ id }) {
  const call = callForm();
  let tests = null;

  async function look() {
    tests = await get("qualifications");
  }

  function view() {
    if (!tests) return null;
    if (!tests.length) {
      return panel("whole wide", t("page.qualification"), empty(t("tests.none"), t("tests.hint")));
    }
    const running = tests.find((test) => test.state === "running");
    const chosen = tests.find((test) => test.id === id) ?? running ?? tests[0];
    const items = tests.map((test) => listItem(test, test === chosen));
    return [
      panel("whole past", t("tests.title"), h("nav.scroll.picker", items)),
      chosen.problem ? panel("whole", chosen.id, empty(outcome(chosen))) : checklist(chosen, call),
    ];
  }

  return { look, view };
}

function outcome({ problem, state, verdict }) {
  if (problem) return h("span.state", mark(WARNING), t(`tests.${problem}`));
  if (state === "running") return h("b.active", t("tests.running"));
  if (state !== "finished") return h("span.state", mark(WARNING), t("tests.interrupted"));
  const sign = verdict === "pass" ? "✓" : mark(verdict === "fail" ? URGENT : WARNING);
  return h("span.state", sign, " ", t(`result.${verdict ?? "not_shown"}`));
}

function listItem(test, isChosen) {
  const facts = test.problem ? [] : [t(`service.${test.service}`), moment(test.started, "minute")];
  if (test.rehearsal) facts.push(t("tests.rehearsal"));
  return h(
    "a",
    { href: link("qualification", { id: test.id }), "aria-current": isChosen ? "true" : null },
    h("div", h("strong", test.subject ?? test.id), h("small", facts.join(" · "))),
    outcome(test),
  );
}

function checklist(test, call) {
  const isRunning = test.state === "running";
  const done = test.steps.filter((step) => !["waiting", "current"].includes(step.state)).length;
  const step = ({ state: stored, title, detail, time }, position) => {
    const state = stored === "current" && !isRunning ? "waiting" : stored;
    return h(
      "li",
      // A step that becomes the current one is a new element, and brings itself into view.
      { class: state, ...(state === "current" && { key: test.id, created: reveal }) },
      h("span.disc", SIGNS[state] ?? position + 1),
      h("div", h("strong", said(title)), detail && h("small", said(detail))),
      h("time", time && clock(time)),
      h("span.result", t(`result.${state}`)),
    );
  };
  const findings = (test.findings ?? []).map((finding) => h("p", said(finding)));
  return panel(
    "whole",
    [
      h("span", subject(test.subject), ` · ${t(`service.${test.service}`)}`),
      test.rehearsal && h("span.tag", t("tests.rehearsal_long")),
      h("span.end.quiet", t("tests.progress", { done, count: test.steps.length })),
      outcome(test),
    ],
    isRunning && test.prompt && h("p.prompt", { role: "status" }, said(test.prompt)),
    call(test),
    h(
      "div.scroll",
      { key: `${test.id} ${test.state}` },
      findings.length > 0 && h("div.findings", findings),
      h("ol.checklist", test.steps.map(step)),
    ),
    h("footer.evidence", evidence(test)),
  );
}

function reveal(element) {
  requestAnimationFrame(() => element.scrollIntoView({ block: "center" }));
}

/** A row for each issue, the newest first. Files are ID.pdf, ID-steps.csv, ID_2.pdf and so on. */
function evidence({ id, files }) {
  if (!files.length) return h("div", h("b", t("tests.evidence")), t("tests.no_evidence"));
  const issues = new Map();
  for (const name of files) {
    const rest = name.startsWith(id) ? name.slice(id.length) : name;
    const [, number = "1", joint, ending] = rest.match(/^(?:_(\d+))?([-.]?)(.*)/s);
    const href = `api/qualifications/${[id, name].map(encodeURIComponent).join("/")}`;
    const label = joint === "." ? h("b", `↓ ${ending.toUpperCase()}`) : `↓ ${ending}`;
    const button = h("a.button", { href, download: name, title: name }, label);
    if (!issues.has(number)) issues.set(number, { reports: [], others: [] });
    issues.get(number)[joint === "." ? "reports" : "others"].push(button);
  }
  const heading = (number) => t(issues.size > 1 ? "tests.issue" : "tests.evidence", { number });
  return [...issues]
    .sort(([one], [other]) => other - one)
    .map(([number, { reports, others }]) => h("div", h("b", heading(number)), reports, others));
}
