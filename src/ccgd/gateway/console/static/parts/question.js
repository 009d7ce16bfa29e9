// Asks for a yes before anything that reaches a plant.

import { h } from "../core/dom.js";
import { redraw, state } from "../core/state.js";
import { t } from "../core/words.js";
import { form } from "./widgets.js";

/** `act` runs only on a yes, and gets the values of any `fields` by name. */
export function confirmFirst(title, text, act, fields = null) {
  state.question = { title, text, act, fields };
  redraw();
}

export function questionDialog({ title, text, act, fields }) {
  const close = () => {
    state.question = null;
    redraw();
  };
  const agree = (values) => {
    if (state.question) act(values);
    close();
  };
  return h(
    "dialog",
    { created: (dialog) => dialog.showModal(), onclose: close },
    form(
      "",
      agree,
      h("h2", title),
      h("p", text),
      fields,
      h("p.quiet", t("question.journalled", { name: state.session.name })),
      h(
        "div.actions",
        h("button", { type: "button", onclick: close, autofocus: !fields }, t("question.no")),
        h("button.primary", t("question.yes")),
      ),
    ),
  );
}
