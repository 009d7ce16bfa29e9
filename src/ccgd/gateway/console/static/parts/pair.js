// Which node of a pair this is. A standby is in touch with nothing, and must not look calm.

import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";

const RECORDED = ["alarms", "activations", "journal", "qualification", "compliance", "audit"];

export const isStandby = () => state.status?.cluster?.state === "standby";

/** Whether the page has anything true to show. */
export const isShown = (page) => !isStandby() || RECORDED.includes(page.name);

const whereToLook = () =>
  t(state.status.cluster.active ? "pair.look_at" : "pair.none_seen", state.status.cluster);

export const standbyCall = () => ({
  key: "standby",
  tune: "lost",
  title: t("pair.standby", state.status.cluster),
  line: whereToLook(),
});

export const standbyBanner = (button) =>
  h(
    "div.lost",
    { role: "alert" },
    h("strong", t("pair.standby", state.status.cluster)),
    h("span", whereToLook()),
    button,
  );

export function nodeSign() {
  const cluster = state.status?.cluster;
  if (!cluster) return null;
  const backing = cluster.ready ? "pair.backed" : "pair.unbacked";
  return h(
    "div.who",
    { title: t(isStandby() ? "pair.on_standby" : backing) },
    h("strong", t("pair.node", cluster)),
    h("span.role", t(isStandby() ? "pair.on_standby" : backing)),
  );
}
