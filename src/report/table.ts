/** A result as a table that reads at a glance. */
import { reasonToShow } from "../reasons.js";
import type { AnalyticValue, Estimate, MeasureResult, Result, RunSummary } from "../result.js";
import { analyticText, estimateText, percentage, significant } from "./digits.js";
import {
  type Cell,
  columns,
  counted,
  grouped,
  paragraphs,
  printable,
  styled,
  type TableColumn,
  type TextTable,
} from "./text.js";
import { VERDICT_STYLES, verdictLine } from "./verdicts.js";

export interface TableOptions {
  readonly colour?: boolean;
  /** The measures that the scenario asks for, which are shown even if they are trivially 0. */
  readonly named?: readonly string[];
}

interface Row extends MeasureResult {
  readonly name: string;
}

const MISSING = "-";
const CONFIDENCE_DIGITS = 13;

export function resultTable(result: Result, { colour = false, named = [] }: TableOptions = {}): string {
  const { layout, rows, footnotes } = measureTable(result, named);
  return paragraphs([
    [...titleLines(result.scenario, colour), printable(setting(result))],
    columns(layout, rows, colour),
    footnotes,
    closing(result, rows, colour),
  ]);
}

export function measureTable(result: Result, named: readonly string[]): TextTable<Row> {
  const rows = rowsOf(result, named);
  const notes = [...new Set(rows.map(noteOf))].filter((note) => note !== "");
  const mark = (note: string): string => (note === "" ? "" : `[${notes.indexOf(note) + 1}]`);
  return {
    layout: layoutOf(result, rows, (row) => mark(noteOf(row))),
    rows,
    footnotes: notes.map((note) => printable(`${mark(note)} ${note}`)),
  };
}

export function titleLines({ title }: Result["scenario"], colour: boolean): string[] {
  return typeof title === "string" ? [styled(printable(title), "bold", colour)] : [];
}

function rowsOf({ measures, checks }: Result, named: readonly string[]): Row[] {
  const nothingLost = ([name, { simulation, analytic }]: [string, MeasureResult]): boolean =>
    name === "loss" && !named.includes(name) && analytic?.value === 0 && (simulation?.estimate ?? 0) === 0;
  return [
    ...Object.entries(measures).filter((entry) => !nothingLost(entry)),
    ...Object.entries(checks).filter(([, { verdict }]) => verdict === "disagrees"),
  ].map(([name, measure]) => ({ name, ...measure }));
}

function noteOf({ reason }: Row): string {
  return reasonToShow(reason);
}

export function setting({ load, scenario }: Result): string {
  const times = timeUnit(scenario);
  return load === null ? `Times in ${times}.` : `Load ${significant(load, 4)}. Times in ${times}.`;
}

export function timeUnit({ model, chain, unit = "s" }: Result["scenario"]): string {
  if (Object(chain).transitions) return "steps";
  const multiple = /^[\d.]/.test(String(unit));
  if (model === "event") return multiple ? `units of ${unit}` : String(unit);
  return unit === "s" ? "slots" : `slots of ${multiple ? unit : `1 ${unit}`}`;
}

function layoutOf({ run, scenario }: Result, rows: readonly Row[], mark: (row: Row) => string): TableColumn<Row>[] {
  const { confidence = 0.95 } = (scenario.run ?? {}) as { confidence?: number };
  const simulated: TableColumn<Row>[] = [
    {
      heading: "simulated",
      right: true,
      cell: (row) => (row.simulation ? estimateText(row.simulation).estimate : MISSING),
    },
    {
      heading: `${significant(100 * confidence, CONFIDENCE_DIGITS)}% interval`,
      cell: (row) => (row.simulation ? span(row.simulation) : ""),
    },
  ];
  const judged = run !== null || rows.some(({ expected }) => expected);
  return [
    { heading: "measure", cell: ({ name }) => name },
    ...(run ? simulated : []),
    {
      heading: "exact",
      right: true,
      cell: ({ analytic }) => (analytic?.kind === "exact" ? analyticText(analytic) : MISSING),
    },
    {
      heading: "expected",
      right: true,
      cell: ({ expected }) => (expected ? span(expected) || String(expected.estimate) : ""),
    },
    { heading: "method", cell: ({ analytic }) => (!run && analytic?.kind === "exact" ? analytic.method : "") },
    {
      heading: "verdict",
      cell: ({ verdict }): Cell => ({ text: judged ? verdict : "", style: VERDICT_STYLES[verdict] }),
    },
    { heading: "", cell: mark },
    { heading: "approximations", cell: ({ approximations }) => approximations.map(approximation).join("; ") },
  ];
}

/** Empty for an interval of no width. */
export function span(estimate: Estimate): string {
  const { low, high } = estimateText(estimate);
  return low === high ? "" : `${low} to ${high}`;
}

function approximation(value: AnalyticValue): string {
  const deviation = value.deviation === undefined ? "" : `, ${percentage(value.deviation)}`;
  return `${analyticText(value)} (${value.method}${deviation})`;
}

export function closing({ verdict, run, scenario }: Result, rows: readonly Row[], colour: boolean): string[] {
  if (!run && verdict === "unchecked") return [];
  const parts = Object.keys(VERDICT_STYLES).flatMap((kind) =>
    rows.map((row) => row.verdict).filter((it) => it === kind),
  );
  const lines = run ? [runLine(run, scenario), ...splittingLines(run)] : [];
  return [verdictLine(verdict, parts, colour), ...lines.map((line) => styled(line, "dim", colour))];
}

function splittingLines({ splitting }: RunSummary): string[] {
  if (!splitting) return [];
  const { measure, levels, excursions } = splitting;
  const effort = `${counted(levels, "level")}, and an effective sample of ${counted(excursions, "excursion")}`;
  return [`${printable(measure)} was estimated by splitting: ${effort}.`];
}

function runLine(run: RunSummary, scenario: Result["scenario"]): string {
  const { seed, replications, length, warmup, customers, exactReplay } = run;
  if (exactReplay)
    return `${counted(customers, "customer")}. Nothing is random: the figures are exact for this one replay.`;
  const tick = scenario.model !== "event" ? "slot" : timeUnit(scenario) === "steps" ? "step" : "time unit";
  const each = warmup > 0 ? ` of ${counted(length, tick)}, after a warm-up of ${grouped(warmup)}` : "";
  const total = scenario.chain ? "" : `; ${counted(customers, "customer")} in all`;
  return `${counted(replications, "replication")}${each}${total}; seed ${seed}.`;
}
