// A form that opens on request, asks for a yes, and keeps what was typed if it is refused.

import { send, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { isOperator, redraw } from "../core/state.js";
import { language, t } from "../core/words.js";
import { confirmFirst } from "./question.js";
import { failureNote, field, form } from "./widgets.js";

const reveal = (box) => requestAnimationFrame(() => box.scrollIntoView({ block: "nearest" }));

export class Entry {
  task = new Task();
  isOpen = false;

  button(label) {
    const onclick = () => {
      this.isOpen = !this.isOpen;
      this.task.result = this.task.failure = null;
      redraw();
    };
    const props = { onclick, "aria-expanded": this.isOpen };
    return isOperator() && h("button.end", props, this.isOpen ? t("question.no") : label);
  }

  /** `submit` gets the fields by name, with `reference` among them. */
  form(submit, ...fields) {
    const reference = h("input", { name: "reference", maxlength: 300, autocomplete: "off" });
    const button = h("button.primary", { disabled: this.task.busy }, t("entry.enter"));
    const last = field(t("entry.reference"), reference);
    const shown = h(
      "div",
      { created: reveal },
      form("columns entry", submit, fields, last, button),
    );
    return this.isOpen && isOperator() && shown;
  }

  confirm(title, question, method, path, body) {
    const act = async () => {
      const answer = await send(method, path, body);
      this.isOpen = false;
      return answer;
    };
    confirmFirst(title, question, () => this.task.run(act));
  }

  outcome() {
    const notes = this.task.result?.notes.map((note) => note[language]);
    const done = notes && h("p", { role: "status" }, ["✓", t("entry.entered"), ...notes].join(" "));
    return failureNote(this.task.failure) ?? done;
  }
}
