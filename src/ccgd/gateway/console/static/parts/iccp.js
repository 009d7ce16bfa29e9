// The lines of a centre's ICCP link, for the tile of the role.

import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { said, t } from "../core/words.js";
import { mark, WARNING } from "./alarms.js";

export function iccpLines({ up, iccp }) {
  if (!iccp || !up) return null;
  const working = iccp.lines.filter((line) => line.up);
  const title = iccp.lines.map((line) => said(line, "detail")).join("\n");
  const counts = { up: number(working.length), all: number(iccp.lines.length) };
  const fewest = working.toSorted((a, b) => a.lacking - b.lacking)[0];
  const lacking = fewest?.lacking ?? 0;
  return [
    working.length < iccp.lines.length
      ? h("b.state", { title }, mark(WARNING), t("iccp.lines", counts))
      : h("span", { title }, t("iccp.lines", counts)),
    lacking > 0 &&
      h(
        "b.state",
        { title: fewest.first_lacking.join(", ") },
        mark(WARNING),
        t("iccp.lacks", { count: number(lacking) }),
      ),
  ];
}
