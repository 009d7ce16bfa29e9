// Asks for a name and a password.

import { send, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { languages, logo } from "../parts/frame.js";
import { failureNote, field, form } from "../parts/widgets.js";

export function loginPage(entered) {
  const entering = new Task();
  const enter = (fields) =>
    entering.run(async () => {
      state.session = await send("POST", "session", fields);
      state.shownAt = performance.now();
      entered();
    });
  const name = { name: "name", autocomplete: "username", created: (input) => input.focus() };
  const password = { name: "password", type: "password", autocomplete: "current-password" };
  return {
    view: () =>
      h(
        "div.login",
        { key: "login" },
        form(
          "panel",
          enter,
          h("div.brand", logo(), h("h1", t("login.title"))),
          field(t("login.name"), h("input", { ...name, required: true, maxlength: 100 })),
          field(t("login.password"), h("input", { ...password, required: true })),
          failureNote(state.failure ?? entering.failure),
          h("button.primary", { disabled: entering.busy }, t("login.enter")),
        ),
        languages(),
      ),
  };
}
