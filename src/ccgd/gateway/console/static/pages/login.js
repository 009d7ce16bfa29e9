// Asks for a name and a password.

import { send, Task } from "../core/api.js";
import { takeSession } from "../core/contact.js";
import { h } from "../core/dom.js";
import { moment } from "../core/format.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { isShutOut, silence } from "../parts/annunciator.js";
import { languages, logo } from "../parts/frame.js";
import { blockedSign } from "../parts/sound.js";
import { failureNote, field, form } from "../parts/widgets.js";

export function loginPage(entered) {
  const entering = new Task();
  const enter = (fields) =>
    entering.run(async () => {
      takeSession(await send("POST", "session", fields));
      entered();
    });
  const name = { name: "name", autocomplete: "username", created: (input) => input.focus() };
  const password = { name: "password", type: "password", autocomplete: "current-password" };
  return {
    view: () =>
      h(
        "div.login",
        // Whoever types or clicks here has heard it.
        { key: "login", class: isShutOut() && "shut-out", oninput: silence, onclick: silence },
        isShutOut() && h(
          "div.not-watching",
          { role: "alert" },
          h("strong", t("login.not_watching")),
          h("p", t("login.no_alarms")),
          state.login.since && h("p", t("login.since", { time: moment(state.login.since) })),
        ),
        isShutOut() && blockedSign(),
        form(
          "panel",
          enter,
          h("div.brand", logo(), h("h1", t("login.title"))),
          h("p.why", t(`login.why_${state.login.why}`)),
          field(t("login.name"), h("input", { ...name, required: true, maxlength: 100 })),
          field(t("login.password"), h("input", { ...password, required: true })),
          failureNote(state.failure ?? entering.failure),
          h("button.primary", { disabled: entering.busy }, t("login.enter")),
        ),
        languages(),
      ),
  };
}
