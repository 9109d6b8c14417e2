/** A result as a table that reads at a glance. */

import { joinReasons } from "../reasons.js";
import type { MeasureResult, Result, RunSummary } from "../result.js";
import { grouped, listed } from "../scenario/text/wording.js";
import { stationMeasureNames } from "../station-measures.js";
import { intervalName, levelText } from "./confidence.js";
import { estimateText, significant } from "./digits.js";
import {
  approximationsText,
  exactText,
  expectedText,
  MISSING,
  marked,
  span,
  UNRELIABLE_MARK,
  UNRELIABLE_NOTE,
  withSpan,
} from "./figures.js";
import { footnotesOf } from "./footnotes.js";
import { cutShortLines, type Headline, headlineLines, headlineOf, tallyOf } from "./headline.js";
import { namedMeasures } from "./named.js";
import { intervalVerdict, mainMeasures } from "./schedule/intervals.js";
import { courseOf, spanOf } from "./schedule/span.js";
import { intervalLines } from "./schedule/table.js";
import { hasRealTime, rateUnit, setting, timeUnit, titleLines, traceLines } from "./setting.js";
import {
  bottleneckLines,
  figureCell,
  markNotes,
  reasonsOf,
  type StationRow,
  stationLayout,
  stationRows,
} from "./stations.js";
import {
  type Cell,
  columns,
  counted,
  fittedColumns,
  paragraphs,
  printable,
  styled,
  type TableColumn,
  type TextTable,
} from "./text.js";
import { isUnreliable, statusOf, VERDICT_STYLES } from "./verdicts.js";

export interface TableOptions {
  readonly colour?: boolean;
  /** In characters, for the table of intervals. */
  readonly width?: number;
}

interface Row extends MeasureResult {
  readonly name: string;
}

/** A network's stations have a table of their own, which shares the footnotes. */
interface MeasureTable extends TextTable<Row> {
  readonly stations?: TextTable<StationRow> & { readonly caption: string };
}

const MOST_STATIONS = 20;
const MOST_GAINS = 3;

export function resultTable(result: Result, { colour = false, width }: TableOptions = {}): string {
  const { layout, rows, footnotes, stations } = measureTable(result, MOST_STATIONS);
  return paragraphs([
    [
      ...titleLines(result.scenario, colour),
      ...traceLines([result], result.scenario).map(printable),
      printable(setting(result)),
    ],
    columns(layout, rows, colour),
    stations ? [printable(stations.caption), ...fittedColumns(stations.layout, stations.rows, colour)] : [],
    stations?.footnotes ?? [],
    footnotes,
    ...intervalLines(result, colour, { width }),
    closing(result, colour),
  ]);
}

/** The usual measures of a station are in the first table too if they are named, disagree or had to be confirmed. */
export function measureTable(result: Result, mostStations: number): MeasureTable {
  const [named, ofStations] = [new Set(namedMeasures(result)), stationMeasureNames(result)];
  const rows = rowsOf(result).filter(
    ({ name, verdict, confirmation }) =>
      !ofStations.has(name) || named.has(name) || verdict === "disagrees" || confirmation,
  );
  const { shown, rest } = stationRows(result, mostStations);
  const figures = shown.flatMap((station) => station.figures);
  const { marks, lines } = footnotesOf([
    ...rows.map(({ reason }) => reason),
    ...shown.map((station) => joinReasons(reasonsOf(station, rows.length === 0))),
  ]);
  // The mark of an unreliable estimate is explained with the footnotes.
  const cells = figures.map((figure) => figureCell(figure).text.replace(UNRELIABLE_MARK, ""));
  const stations = result.network && {
    caption: `Stations: means, with times in ${timeUnit(result.scenario)} and throughput ${rateUnit(timeUnit(result.scenario))}${result.intervals ? "; servers at their most" : ""}.`,
    layout: stationLayout(result, (station) => marks[rows.length + shown.indexOf(station)]),
    rows: shown,
    footnotes: [...rest, ...bottleneckLines(result), ...markNotes(cells.join())].map(printable),
  };
  return {
    layout: layoutOf(result, rows, (row) => marks[rows.indexOf(row)]),
    rows,
    footnotes: [
      ...([...rows, ...figures].some(isUnreliable) ? [`${UNRELIABLE_NOTE} The row's footnote says why.`] : []),
      ...lines.map(printable),
    ],
    stations,
  };
}

/** A loss that is trivially 0 is shown only if the scenario asks for it. */
function rowsOf(result: Result): Row[] {
  const { measures, checks } = result;
  const named = namedMeasures(result);
  const nothingLost = ([name, { simulation, analytic }]: [string, MeasureResult]): boolean =>
    name === "loss" && !named.includes(name) && analytic?.value === 0 && (simulation?.estimate ?? 0) === 0;
  return [
    ...Object.entries(measures).filter((entry) => !nothingLost(entry)),
    ...Object.entries(checks).filter(([, { verdict }]) => verdict === "disagrees"),
  ].map(([name, measure]) => ({ name, ...measure }));
}

function layoutOf({ run, scenario }: Result, rows: readonly Row[], mark: (row: Row) => string): TableColumn<Row>[] {
  const simulated: TableColumn<Row>[] = [
    {
      heading: "simulated",
      right: true,
      cell: ({ simulation }) => (simulation ? marked(estimateText(simulation).estimate, simulation) : MISSING),
    },
    {
      heading: intervalName([{ run, scenario }]),
      cell: ({ simulation }) => (simulation ? span(simulation) : ""),
    },
    { heading: "confirmation run", cell: ({ confirmation }) => (confirmation ? withSpan(confirmation) : "") },
  ];
  const judged = run !== null || rows.some(({ expected }) => expected);
  return [
    { heading: "measure", cell: ({ name }) => name },
    ...(run ? simulated : []),
    { heading: "exact", right: true, cell: (row) => exactText(row) || MISSING },
    { heading: "expected", right: true, cell: expectedText },
    { heading: "method", cell: ({ analytic }) => (!run && analytic?.kind === "exact" ? analytic.method : "") },
    {
      heading: "verdict",
      cell: ({ verdict }): Cell => ({ text: judged ? verdict : "", style: VERDICT_STYLES[verdict] }),
    },
    { heading: "", cell: mark },
    { heading: "approximations", cell: approximationsText },
  ];
}

export function resultHeadline(result: Result): Headline | undefined {
  const statuses: string[] = rowsOf(result).map(statusOf);
  const order = ["agrees", "disagrees", "unreliable", "inconclusive", "unchecked"];
  const rows = statuses.sort((first, second) => order.indexOf(first) - order.indexOf(second));
  const gaps = result.cutShort ? ["the run was not finished"] : [];
  const headline = headlineOf({ verdict: result.verdict, results: [result], rows, gaps });
  const { intervals = [] } = result;
  const names = intervals.length > 0 ? mainMeasures(result) : [];
  const verdicts = intervals.map((interval) => intervalVerdict(interval, result, names).text);
  const tally = verdicts.some((verdict) => verdict !== "" && verdict !== "unchecked") ? tallyOf(verdicts) : "";
  return headline && { ...headline, rest: headline.rest + (tally && ` By interval: ${tally}.`) };
}

/** The headline, and how the run was made. */
export function closing(result: Result, colour: boolean): string[] {
  const { run } = result;
  const lines = run
    ? [runLine(run, result), ...controlLines(result), ...confirmationLines(result), ...splittingLines(run)]
    : [];
  return [
    ...cutShortLines(result, colour),
    ...headlineLines(resultHeadline(result), colour),
    ...lines.map((line) => styled(line, "dim", colour)),
  ];
}

/** A result of the first release has the estimates of its confirmation run, but not its size or level. */
function confirmationLines(result: Result): string[] {
  if (!rowsOf(result).some(({ confirmation }) => confirmation)) return [];
  const summary = result.run?.confirmation;
  const size = summary ? `${extentOf(summary, result)}; ${levelText(summary.confidence, 4)} intervals` : "";
  return [`Where the first run missed a value, a longer confirmation run decided${size && ` (replications${size})`}.`];
}

/** The gains of the main measures, or of the first that has one. The JSON has them all. */
function controlLines(result: Result): string[] {
  const gains = Object.entries(result.measures).flatMap(([name, { controls }]) =>
    controls ? { name, ...controls } : [],
  );
  if (gains.length === 0) return [];
  const main = gains.filter(({ name }) => name === "delay.mean" || namedMeasures(result).includes(name));
  const shown = (main.length > 0 ? main.slice(0, MOST_GAINS) : [gains[0]]).map(
    ({ name, gain }) => `${grouped(gain)} for ${printable(name)}`,
  );
  return [
    `Control variates narrowed ${counted(gains.length, "interval")}; they divided the variance by ${listed(shown)}.`,
  ];
}

function splittingLines({ splitting }: RunSummary): string[] {
  if (!splitting) return [];
  const { measure, levels, excursions } = splitting;
  const effort = `${counted(levels, "level")}, and an effective sample of ${counted(excursions, "excursion")}`;
  return [`${printable(measure)} was estimated by splitting: ${effort}.`];
}

function runLine(run: RunSummary, result: Result): string {
  const { seed, replications, warmup, customers, exactReplay } = run;
  if (exactReplay)
    return `${counted(customers, "customer")}. Nothing is random: the figures are exact for this one replay.`;
  const each = warmup > 0 || result.intervals ? extentOf(run, result) : "";
  const total = result.scenario.chain ? "" : `; ${counted(customers, "customer")} in all`;
  return `${counted(replications, "replication")}${each}${total}; seed ${seed}.`;
}

function extentOf({ length, warmup }: Pick<RunSummary, "length" | "warmup">, result: Result): string {
  const { scenario, intervals } = result;
  if (intervals) {
    const periods = (time: number): number => Number(significant(time / spanOf(result), 4));
    return {
      pass: ` of ${grouped(length)} ${length === 1 ? "pass" : "passes"}`,
      period: ` of ${counted(periods(length), "period")}${warmup > 0 ? `, after a warm-up of ${grouped(periods(warmup))}` : ""}`,
      replay: "",
    }[courseOf(result)];
  }
  const tick = !hasRealTime(scenario) ? "slot" : timeUnit(scenario) === "steps" ? "step" : "time unit";
  return ` of ${counted(length, tick)}${warmup > 0 ? `, after a warm-up of ${grouped(warmup)}` : ""}`;
}
