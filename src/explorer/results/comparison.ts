/** A pinned result beside the current one. */
import type { Estimate, MeasureResult, Result, SweepResult } from "../../index.js";
import { changeText, significant } from "../../report/digits.js";
import { exactText, MISSING, marked, plusMinus, UNRELIABLE_NOTE } from "../../report/figures.js";
import { type Markup, markup } from "../../report/html/markup.js";
import { notes, table, warningList } from "../../report/html/page.js";
import { parameterList } from "../../report/html/parameters.js";
import { pointsBody } from "../../report/html/result-page.js";
import { Units } from "../../report/html/units.js";
import type { TableColumn } from "../../report/text.js";

const MOST_ROWS = 40;

type Figure = Estimate & { readonly text: string };

/** The one result that stands for a sweep or a search, if any does. */
export function soleResult(result: Result | SweepResult): Result | undefined {
  if (!("points" in result)) return result;
  return "best" in result && !Array.isArray(result.best) ? ((result.best as Result | null) ?? undefined) : undefined;
}

/** A sweep has no single figure to compare, so it is shown whole. */
export function pinnedSweep(pinned: SweepResult): Markup {
  return markup`${parameterList(pinned)}${pointsBody(pinned)}`;
}

export function comparison(pinned: Result, current: Result | undefined): Markup {
  const names = Object.keys(pinned.measures).filter((name) => !current || Object.hasOwn(current.measures, name));
  const column = (heading: string, result: Result): TableColumn<string> => ({
    heading,
    right: true,
    cell: (name) => `${figureOf(result.measures[name])?.text ?? MISSING} ${unitOf(result, name)}`.trim(),
  });
  const layout = [{ heading: "measure", cell: String }, column("pinned", pinned)];
  if (current)
    layout.push(column("now", current), {
      heading: "change",
      right: true,
      cell: (name) =>
        unitOf(pinned, name) === unitOf(current, name)
          ? change(figureOf(pinned.measures[name]), figureOf(current.measures[name]))
          : "in other units",
    });
  const lines = [
    "A figure is exact unless it has ± or says otherwise. A change is unclear while the two intervals overlap.",
    ...([pinned, current].some((it) => names.some((name) => figureOf(it?.measures[name])?.reliable === false))
      ? [UNRELIABLE_NOTE]
      : []),
    ...(names.length > MOST_ROWS ? [`These are the first ${MOST_ROWS} of ${names.length} measures.`] : []),
  ];
  return markup`${parameterList(pinned)}${warningList(pinned.warnings)}${table(layout, names.slice(0, MOST_ROWS))}${notes(lines)}`;
}

/** Empty for those that go without saying. */
export function unitOf({ scenario }: Result, measure: string): string {
  return new Units(scenario).of(measure).replace(/^(fraction|probability)$/, "");
}

function figureOf(measure: MeasureResult | undefined): Figure | undefined {
  if (!measure) return undefined;
  const { analytic, simulation } = measure;
  const text = exactText(measure);
  if (text === "") {
    if (!simulation) return undefined;
    const shown = marked(plusMinus(simulation), simulation).text;
    // An interval may have no width, as that of a quantile in slots often has.
    return { ...simulation, text: shown.includes("±") ? shown : `simulated ${shown}` };
  }
  const { value = Infinity, error = 0 } = analytic ?? {};
  return { estimate: value, low: value - error, high: value + error, text };
}

function change(before: Figure | undefined, after: Figure | undefined): string {
  if (!before || !after || !Number.isFinite(before.estimate + after.estimate)) return MISSING;
  const difference = after.estimate - before.estimate;
  const overlap = after.low <= before.high && before.low <= after.high;
  if (overlap && before.text === after.text) return "none";
  const text =
    before.estimate === 0
      ? `${difference > 0 ? "+" : ""}${significant(difference, 3)}`
      : changeText(difference / Math.abs(before.estimate));
  return overlap || before.reliable === false || after.reliable === false ? `${text}, unclear` : text;
}
