/** Settings that have no value to draw. They are marked in a strip above the plot, where no one reads a value off. */
import * as Plot from "@observablehq/plot";
import { distinct, type Figure, type Gap, type GapCause } from "./figure.js";
import { GREY, groupLook, INK, legendGroups } from "./palette.js";

const SYMBOLS: Readonly<Record<GapCause, Plot.SymbolName>> = {
  unstable: "triangle2",
  "not run": "asterisk",
  "nothing feasible": "times",
  undecided: "diamond2",
  "no objective": "square2",
  "not finished": "plus",
};
/** In pixels. */
const ROW_HEIGHT = 11;
/** With more gaps than these, their lines down to the axis would shade the curves. */
const MOST_RULES = 24;

/** The groups that have a row in the strip. On an axis of categories they stand side by side, and share one. */
function rowsOf({ gaps = [], x }: Figure): string[] {
  return distinct(gaps.map(({ group }) => (x.categories ? "" : group)));
}

export function stripHeight(figure: Figure): number {
  return ROW_HEIGHT * rowsOf(figure).length;
}

/** `shiftOf` gives the place of a group within its category. */
export function gapMarks(figure: Figure, shiftOf: (group: string) => number): Plot.Markish[] {
  const { gaps = [] } = figure;
  const [rows, groups] = [rowsOf(figure), legendGroups(figure)];
  const xOf = ({ x, group }: Gap): number => x + shiftOf(group);
  const places = distinct(gaps.map(xOf));
  const symbols = distinct(gaps.map(({ group }) => group)).flatMap((group) =>
    distinct(gaps.map(({ cause }) => cause)).map((cause) =>
      Plot.dot(gaps.filter((gap) => gap.group === group && gap.cause === cause).map(xOf), {
        ...symbolOf(cause, group === "" ? INK : groupLook(groups.indexOf(group)).colour),
        x: (x: number) => x,
        frameAnchor: "top",
        dy: -ROW_HEIGHT * (rows.length - Math.max(0, rows.indexOf(group))),
      }),
    ),
  );
  const rules = places.length <= MOST_RULES ? places : [];
  return [Plot.ruleX(rules, { stroke: GREY, strokeOpacity: 0.4, strokeDasharray: "1 3" }), ...symbols];
}

/** For a legend. */
export function gapSample(cause: GapCause): Plot.Markish {
  return Plot.dot([[0.5, 0.5]], symbolOf(cause, INK));
}

function symbolOf(cause: GapCause, stroke: string): Plot.DotOptions {
  return { symbol: SYMBOLS[cause], r: 4, stroke, strokeWidth: 1.4, className: "gap" };
}
