// P, Q and U of one plant, to Excel or CSV.

import { download, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { parseMoment } from "../core/format.js";
import { redraw } from "../core/state.js";
import { language, t } from "../core/words.js";
import { failureNote, field, timeInput } from "./widgets.js";

const MEANS_MIN = [1, 5, 15, 60];

export function measurementExport(plant) {
  const task = new Task();
  let from = null;

  function onsubmit(event) {
    event.preventDefault();
    const [typed, format] = [Object.fromEntries(new FormData(event.target)), event.submitter.value];
    const period = { from: parseMoment(typed.from), to: parseMoment(typed.to) };
    const asked = { plant, ...period, minutes: typed.minutes, format, lang: language };
    const name = `${t("plot.title").toLowerCase()} ${plant}.${format}`;
    task.run(() => download("measurements", asked, name));
  }

  /** It opens the form on the period that is plotted. */
  function button(plottedFrom) {
    const onclick = () => {
      from = from ? null : new Date(plottedFrom).toISOString();
      redraw();
    };
    return h("button", { onclick, "aria-expanded": Boolean(from) }, t("export.open"));
  }

  function view() {
    const mean = (value) => h("option", { value }, t("export.mean", { min: value }));
    const options = [h("option", { value: 0 }, t("export.changes")), MEANS_MIN.map(mean)];
    return (
      from &&
      h(
        "form.export",
        { onsubmit },
        field(t("field.from"), timeInput("from", from)),
        field(t("export.to"), timeInput("to")),
        field(t("export.rows"), h("select", { name: "minutes" }, options)),
        h("button.primary", { value: "xlsx", disabled: task.busy }, "↓ Excel"),
        h("button", { value: "csv", disabled: task.busy }, "↓ CSV"),
        failureNote(task.failure),
      )
    );
  }

  return { button, view };
}
