// Records the phone call that a habilitación test is waiting for.

import { send, Task } from "../core/api.js";
import { h } from "../core/dom.js";
import { language, t } from "../core/words.js";
import { forOperators } from "./controls.js";
import { confirmFirst } from "./question.js";
import { failureNote, field } from "./widgets.js";

const LONGEST_REMARK = 300;

export function callForm() {
  const task = new Task();

  function record(event, test, step) {
    event.preventDefault();
    const problem = event.submitter.value === "problem";
    const remark = new FormData(event.target).get("remark").trim() || null;
    const body = { test: test.id, step: step.key, remark, problem };
    const act = () => task.run(() => send("POST", "call", body));
    confirmFirst(step.title[language], t(`call.question_${problem}`), act);
  }

  return function view(test) {
    const step = test.steps.find((each) => each.due && each.state === "current");
    if (!step || test.state !== "running" || test.rehearsal) return null;
    const isRecorded = task.result?.test === test.id && task.result.step === step.key;
    const disabled = task.busy || isRecorded;
    const remark = { name: "remark", maxlength: LONGEST_REMARK, autocomplete: "off" };
    const controls = h(
      "form",
      // Keyed, so that what was typed for one call is never recorded for the next.
      { key: `${test.id} ${step.key}`, onsubmit: (event) => record(event, test, step) },
      field(t("call.remark"), h("input", remark)),
      h("button.primary", { disabled }, t("call.made")),
      h("button", { disabled, value: "problem" }, t("call.problem")),
    );
    return h("div.call", forOperators(controls), failureNote(task.failure));
  };
}
