// The controls of the sound and of desktop notifications.

import { askPermission, permission } from "../core/desktop.js";
import { h } from "../core/dom.js";
import { isBlocked, soundOnce } from "../core/horn.js";
import { isOperator, redraw } from "../core/state.js";
import { t } from "../core/words.js";
import { URGENT } from "./alarms.js";
import { isSounding, silence, SILENCE_MIN, silenceLasts } from "./annunciator.js";

/** Shown with no alarm too: by the time there is one, it is too late. Any click or key ends it. */
export const blockedSign = () =>
  isBlocked() &&
  h(
    "div.blocked",
    { role: "alert" },
    h("strong", t("sound.blocked")),
    h("button", t("sound.allow")),
  );

export function silenceButton() {
  const onclick = () => {
    silence();
    redraw();
  };
  const label = silenceLasts() ? t("sound.silence") : t("sound.silence_for", { min: SILENCE_MIN });
  const isOn = isSounding();
  return h("button.silence", { onclick, disabled: !isOn }, isOn ? label : t("sound.silenced"));
}

export function soundMenu() {
  const allow = () => askPermission().then(redraw);
  return h(
    "details.menu",
    h("summary", t("sound.menu"), permission() === "default" && h("i.dot")),
    h(
      "div.panel",
      h("button", { onclick: () => soundOnce(URGENT) }, t("sound.try")),
      h("p", t(`desktop.${permission()}`)),
      permission() === "default" && h("button", { onclick: allow }, t("desktop.allow")),
      isOperator() && h("p.quiet", t("keys.acknowledge")),
      h("p.quiet", t("keys.silence")),
      h("a", { href: "#/wall" }, t("page.wall")),
    ),
  );
}
