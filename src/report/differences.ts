/** The differences from a baseline, as a table with a row for each point and measure. */
import { settingLabel } from "../point.js";
import type { Difference, Point, SweepResult } from "../result.js";
import { intervalName } from "./confidence.js";
import { analyticText, changeText, estimateText } from "./digits.js";
import { marked, span, UNRELIABLE_MARK } from "./figures.js";
import { settingColumns } from "./points.js";
import { type Cell, printable, type TableColumn, type TextTable } from "./text.js";

interface DifferenceRow extends Pick<Point, "variant" | "parameters" | "parameterUnits"> {
  readonly name: string;
  readonly difference: Difference;
  readonly isSimulated: boolean;
  /** The difference as a share of the baseline's figure. */
  readonly change: number;
}

/** `Differences from fifo`, or from the first point. */
export function differencesCaption({ scenario: { baseline }, points, swept }: SweepResult): string {
  const first = points.find((point) => point.baseline);
  const name = baseline === true ? (first ? settingLabel(first, swept) : "the first point") : String(baseline);
  return `Differences from ${name}${baseline !== true && swept.length > 0 ? ` at the same ${swept.join(", ")}` : ""}`;
}

/** Undefined unless some point has a difference in one of the measures `shown`. */
export function differenceTable(result: SweepResult, shown: readonly string[]): TextTable<DifferenceRow> | undefined {
  const rows = result.points.flatMap((point) => shown.flatMap((name) => rowOf(point, name) ?? []));
  if (rows.length === 0) return undefined;
  const simulated = (cell: (difference: Difference) => string | Cell) => (row: DifferenceRow) =>
    row.isSimulated ? cell(row.difference) : "";
  const layout: TableColumn<DifferenceRow>[] = [
    ...settingColumns(result.swept),
    { heading: "measure", cell: ({ name }) => name },
    { heading: "difference", right: true, cell: simulated((it) => marked(signed(estimateText(it).estimate), it)) },
    { heading: intervalName(result.points), right: true, cell: simulated(span) },
    {
      heading: rows.some(({ isSimulated }) => isSimulated) ? "exact" : "exact difference",
      right: true,
      cell: exactCell,
    },
    { heading: "change", right: true, cell: ({ change }) => (Number.isFinite(change) ? changeText(change) : "") },
    { heading: "real?", cell: ({ difference }) => findingCell(difference) },
  ];
  const differences = rows.map(({ difference }) => difference);
  const open = differences.filter(({ real, exact, reliable }) => !real && exact === undefined && reliable !== false);
  const footnotes = [
    differences.some(({ reliable }) => reliable === false) &&
      `${UNRELIABLE_MARK} Unreliable, since the estimate of the point or of its baseline is.`,
    open.some(({ low, high }) => low < high) &&
      '"not shown": the difference may be noise. A smaller run.precision can show a smaller difference.',
    open.some(({ low, high }) => low > 0 || high < 0) &&
      "An interval may just miss 0 by chance, so the test of a real difference allows for the number of comparisons.",
  ];
  return { layout, rows, footnotes: footnotes.filter((note) => note !== false).map(printable) };
}

function rowOf(point: Point, name: string): DifferenceRow | undefined {
  const { variant, parameters, parameterUnits, differences = {}, measures } = point;
  if (!Object.hasOwn(differences, name) || !Object.hasOwn(measures, name)) return undefined;
  const difference = differences[name];
  const { simulation, analytic } = measures[name];
  const [own = Number.NaN, step] =
    difference.exact === undefined ? [simulation?.estimate, difference.estimate] : [analytic?.value, difference.exact];
  const isSimulated = simulation !== null;
  const change = step === 0 ? Number.NaN : step / Math.abs(own - step);
  return { variant, parameters, parameterUnits, name, difference, isSimulated, change };
}

function exactCell({ difference: { exact, low, high }, isSimulated }: DifferenceRow): string {
  const error = isSimulated ? 0 : (high - low) / 2;
  return exact === undefined ? "" : signed(analyticText({ value: exact, kind: "exact", method: "", error }));
}

function findingCell({ estimate, low, high, exact, real, reliable }: Difference): Cell {
  if (real) return { text: `yes, ${(exact ?? estimate) < 0 ? "lower" : "higher"}`, style: "bold" };
  if (exact !== undefined) return { text: "no, equal", style: "dim" };
  if (reliable === false) return { text: "unreliable", style: "yellow" };
  return { text: low === high ? "no, equal" : "not shown", style: "dim" };
}

function signed(text: string): string {
  return text.startsWith("-") || text === "0" ? text : `+${text}`;
}
