/** The intervals of a schedule as a table, a row each. */
import type { IntervalResult, MeasureResult, Result } from "../../result.js";
import { grouped } from "../../scenario/text/wording.js";
import { analyticText, significant } from "../digits.js";
import { INFINITE, MISSING, marked, plusMinus } from "../figures.js";
import { disagreementNotes, reasonNotes, unreliableNotes } from "../point-notes.js";
import { asCell, type Cell, columns, counted, printable, type TableColumn } from "../text.js";
import {
  disagrees,
  hasFigure,
  intervalVerdict,
  knownValue,
  MOST_SHOWN,
  mainMeasures,
  ownAnalytic,
  scheduledNames,
  steadyValue,
} from "./intervals.js";

type Column = TableColumn<IntervalResult>;

interface IntervalOptions {
  /** Of more intervals than these, only a part is shown. */
  readonly mostRows?: number;
  /** In characters. Columns that do not fit go into further tables. */
  readonly width?: number;
}

interface IntervalTable {
  readonly caption: string;
  /** A table each, with the same rows. */
  readonly layouts: readonly (readonly Column[])[];
  readonly rows: readonly IntervalResult[];
  readonly footnotes: readonly string[];
}

/** Columns that stay together, and the measure that they show. */
interface Block {
  readonly layout: readonly Column[];
  readonly measure?: string;
}

const DIGITS = 4;
const PARAMETER_DIGITS = 5;
/** A day in quarters of an hour fits. */
const MOST_ROWS = 100;
const WIDTH = 120;
/** How many rows of a long schedule are shown at each end, and on each side of the busiest interval. */
const [AT_ENDS, AROUND_PEAK] = [6, 12];
/** The row that stands for those that are left out. */
const BREAK: IntervalResult = { label: "...", from: Number.NaN, to: Number.NaN, parameters: {}, measures: {} };

/** Paragraphs for a terminal. There are none without a schedule. */
export function intervalLines(result: Result, colour: boolean, options: IntervalOptions = {}): string[][] {
  if (!result.intervals) return [];
  const { caption, layouts, rows, footnotes } = intervalTable(result, options);
  const [first, ...others] = layouts.map((layout) => columns(layout, rows, colour));
  return [[`${caption}:`, ...first], ...others, [...footnotes]];
}

export function intervalTable(result: Result, options: IntervalOptions = {}): IntervalTable {
  const { intervals = [], run } = result;
  const measures = mainMeasures(result);
  const { mostRows = MOST_ROWS, width = WIDTH } = options;
  const [names, keys] = [measures, scheduledNames(result)].map((all) => all.slice(0, MOST_SHOWN));
  const rows = intervals.length > mostRows ? excerpt(intervals, ["system.mean", ...names]) : intervals;
  const blocks = [
    ...keys.map((key) => ({ layout: [scheduledColumn(key, result)] })),
    ...names.map((measure, index) => ({ measure, layout: measureColumns(measure, index === 0, rows) })),
  ];
  const layouts = packed(blocks, (some) => layoutOf(some, result), rows, width);
  const label = ({ label }: IntervalResult): string => label;
  const hidden = measures.length + scheduledNames(result).length - names.length - keys.length;
  const hasSteady = rows.some(({ measures }) => names.some((name) => steadyValue(measures[name])));
  const lacking = ({ measures }: IntervalResult): string[] =>
    names.filter((name) => Object.hasOwn(measures, name) && !hasFigure(measures[name]));
  const gaps = reasonNotes(intervals, lacking, label, "interval");
  const footnotes = [
    rows !== intervals &&
      `Of ${grouped(intervals.length)} intervals, these are the first, the last, those around the busiest, and any that disagree.`,
    hidden > 0 && `${counted(hidden, "more column")} would not fit.`,
    hasSteady && '~ "steady state" takes the interval alone, as an Erlang calculator does: it is not the true value.',
    ...unreliableNotes(intervals, () => names, label, "interval"),
    ...disagreementNotes(intervals.filter(disagrees), label),
    ...(gaps.length > 0 ? [`${MISSING} No value:`, ...gaps] : []),
    "--csv and --json have every interval and every measure.",
  ];
  return {
    caption: run ? "By interval" : "By interval, exact unless marked with ~",
    layouts,
    rows,
    footnotes: footnotes.filter((line) => line !== false).map(printable),
  };
}

/** Stretches of neighbours, since evenly spaced rows could all fall on the same hour of the day. */
function excerpt(intervals: readonly IntervalResult[], gauges: readonly string[]): IntervalResult[] {
  const gauge = gauges.find((name) => intervals.some(({ measures }) => knownValue(measures[name]) > 0)) ?? "";
  const levels = intervals.map(({ measures }) => knownValue(measures[gauge]) || 0);
  const peak = levels.reduce((best, level, index) => (level > levels[best] ? index : best), 0);
  const isShown = intervals.map(
    (interval, index) =>
      Math.min(index, intervals.length - 1 - index) < AT_ENDS ||
      Math.abs(index - peak) <= AROUND_PEAK ||
      disagrees(interval),
  );
  return intervals.flatMap((interval, index) => (isShown[index] ? interval : isShown[index - 1] ? BREAK : []));
}

function layoutOf(blocks: readonly Block[], result: Result): Column[] {
  const judged = blocks.flatMap(({ measure }) => measure ?? []);
  return [
    { heading: "interval", cell: ({ label }) => label },
    ...blocks.flatMap(({ layout }) => layout),
    { heading: "verdict", cell: (row) => intervalVerdict(row, result, judged) },
  ];
}

/** As many blocks to a table as fit, and at least one. */
function packed(
  blocks: readonly Block[],
  layoutOf: (blocks: readonly Block[]) => Column[],
  rows: readonly IntervalResult[],
  width: number,
): Column[][] {
  const tables: Block[][] = [[]];
  for (const block of blocks) {
    const last = tables[tables.length - 1];
    const fits = columns(layoutOf([...last, block]), rows).every(({ length }) => length <= width);
    if (fits || last.length === 0) last.push(block);
    else tables.push([block]);
  }
  return tables.map(layoutOf);
}

/** In the unit in which the values were written. */
function scheduledColumn(key: string, { parameterUnits = {} }: Result): Column {
  const { unit, size } = Object.hasOwn(parameterUnits, key) ? parameterUnits[key] : { unit: "", size: 1 };
  return {
    heading: key,
    right: true,
    cell: (row) => (row === BREAK ? "" : significant(row.parameters[key] / size, PARAMETER_DIGITS) + unit),
  };
}

/** The steady-state answer stands beside the main measure, and beside one that has no other figure. */
function measureColumns(name: string, isMain: boolean, rows: readonly IntervalResult[]): Column[] {
  const has = (part: (measure: MeasureResult) => unknown): boolean =>
    rows.some(({ measures }) => Object.hasOwn(measures, name) && part(measures[name]));
  const column = (heading: string, cell: (measure: MeasureResult) => string | Cell): Column => ({
    heading,
    right: true,
    cell: ({ measures }) => (Object.hasOwn(measures, name) ? cell(measures[name]) || MISSING : ""),
  });
  const [isSimulated, isSolved] = [has(({ simulation }) => simulation), has((measure) => solvedText(measure))];
  const showsSteady = has(steadyValue) && (isMain || !(isSimulated || isSolved));
  return [
    isSimulated &&
      aligned(
        column(name, ({ simulation }) => (simulation ? marked(plusMinus(simulation), simulation) : "")),
        rows,
      ),
    (isSolved || !isSimulated) && column(isSimulated ? "exact" : name, solvedText),
    showsSteady && column("steady state", steadyText),
  ].filter((it) => it !== false);
}

/** With the ± signs one below the other. */
function aligned(column: Column, rows: readonly IntervalResult[]): Column {
  const tailOf = ({ text }: Cell): number => (text.includes(" ±") ? text.length - text.indexOf(" ±") : 0);
  const longest = rows.reduce((most, row) => Math.max(most, tailOf(asCell(column.cell(row)))), 0);
  const padded = (cell: Cell): Cell => ({ ...cell, text: cell.text + " ".repeat(longest - tailOf(cell)) });
  return { ...column, cell: (row) => padded(asCell(column.cell(row))) };
}

function solvedText(measure: MeasureResult): string {
  const own = ownAnalytic(measure);
  return measure.infinite ? INFINITE : own ? analyticText(own, DIGITS) : "";
}

function steadyText(measure: MeasureResult): string {
  const steady = steadyValue(measure);
  return steady ? `~${significant(steady.value, DIGITS)}` : "";
}
