// Asks for a yes before anything that reaches a plant.

import { h } from "../core/dom.js";
import { redraw, state } from "../core/state.js";
import { t } from "../core/words.js";

/** `act` runs only on a yes. */
export function confirmFirst(title, text, act) {
  state.question = { title, text, act };
  redraw();
}

export function questionDialog({ title, text, act }) {
  const close = () => {
    state.question = null;
    redraw();
  };
  const agree = () => {
    if (state.question) act();
    close();
  };
  return h(
    "dialog",
    { created: (dialog) => dialog.showModal(), onclose: close },
    h("h2", title),
    h("p", text),
    h("p.quiet", t("question.journalled", { name: state.session.name })),
    h(
      "div.actions",
      h("button", { onclick: close, autofocus: true }, t("question.no")),
      h("button.primary", { onclick: agree }, t("question.yes")),
    ),
  );
}
