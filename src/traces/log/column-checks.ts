/** Signs, in the other columns of a log, that its rows are not single arrivals. They only ever warn. */
import type { Problem } from "../../scenario/error.js";
import type { LogRequest } from "../../scenario/model/trace.js";
import { listed } from "../../scenario/text/wording.js";
import { sameName } from "../table/layout.js";
import { isMultiple, isRunningTotal } from "./counts.js";
import { columnsOfWhere } from "./row-filter.js";
import type { SortedRows } from "./spacing-checks.js";

const SAMPLED_ROWS = 1000;
const MOST_KINDS = 60;

const words = (list: string): RegExp => new RegExp(`(^|[^a-z])(${list})([^a-z]|$)`);
const COUNT_HEADING = words(
  "n|nb|num|number|counts?|cnt|totals?|volume|qty|quantity|offered|arrivals|calls|contacts|requests|reqs|hits|views|visits|visitors|customers|patients|orders|tickets|jobs|messages|events|transactions|invocations",
);
const RATE_HEADING = words("rate|rps|qps|tps|per");
const ID_HEADING = words("id|index|row|seq|year|month|day|hour|status|code|port");
const METRIC_HEADING = /^(metric|measure|measurement|series|variable|counter|statistic|field)( name)?$|^ name $/;
/** Most of the metrics of a load test are about something else than the request as a whole. */
const WHOLE_REQUEST = /req.*duration|latency|response.?time/i;
const BEGINS = words(
  "start|started|begin|began|arrival|arrive|arrived|enter|entered|enqueued?|queued|submit|submitted|open|opened|request|received",
);
const ENDS = words(
  "end|ended|finish|finished|stop|depart|departure|departed|exit|leave|left|done|complete|completed|close|closed|response|reply",
);

/** A heading or a cell as words in lower case: CallsOffered and calls_offered are "calls offered". */
function asWords(text: string): string {
  return text.replace(/(?<=[a-z])(?=[A-Z])|[_.-]+/g, " ").toLowerCase();
}

/** The first rows that a log keeps. */
export class ColumnSample {
  private readonly rows: { cells: readonly string[]; time: number }[] = [];
  private line = 0;
  private readonly header: readonly string[];
  private readonly timeIndices: readonly number[];
  private readonly request: Pick<LogRequest, "prefix" | "where" | "classes">;

  constructor(header: readonly string[], timeIndices: readonly number[], request: ColumnSample["request"]) {
    this.header = header;
    this.timeIndices = timeIndices;
    this.request = request;
  }

  add(cells: readonly string[], time: number, line: number): void {
    if (this.rows.length === SAMPLED_ROWS) return;
    this.line ||= line;
    this.rows.push({ cells, time });
  }

  doubts(sorted: SortedRows): Problem[] {
    const { count, classes } = sorted.request;
    const mayShare = classes !== undefined || count?.column === undefined;
    const doubt =
      this.mixture() ?? (count ? (mayShare ? undefined : this.sharedIntervals(sorted)) : this.counts(sorted));
    return doubt ? [doubt] : [];
  }

  /** A column that tells several metrics apart, or the start of each job from its end. */
  mixture(): Problem | undefined {
    const { where, classes, prefix } = this.request;
    const settled = [...columnsOfWhere(where), ...(classes ? [classes.column] : [])];
    for (const { heading, cells } of this.columns()) {
      const kinds = [...new Set(cells)].filter((cell) => cell !== "");
      if (kinds.length < 2 || kinds.length > MOST_KINDS || settled.some((name) => sameName(name, heading))) continue;
      const areMetrics = METRIC_HEADING.test(asWords(heading)) || METRIC_HEADING.test(asWords(heading).trim());
      const [start, end] = [BEGINS, ENDS].map((pattern) => kinds.find((kind) => pattern.test(asWords(kind))));
      const rowsOf = (kind?: string): number => cells.filter((cell) => cell === kind).length;
      const areEvents =
        start && end && start !== end && kinds.length <= 8 && Math.abs(Math.log(rowsOf(start) / rowsOf(end))) < 0.3;
      if (!areMetrics && !areEvents && !this.takesTurns(cells, kinds)) continue;
      const wanted = areEvents ? start : (kinds.find((kind) => WHOLE_REQUEST.test(kind)) ?? kinds[0]);
      return {
        line: this.line,
        key: heading,
        cause: `the rows are of several kinds (${firstKinds(kinds)}), and all were used`,
        remedy: `If only one kind counts, keep that, as in ${prefix}where: { ${plain(heading)}: ${plain(wanted)} }.`,
      };
    }
    return undefined;
  }

  /** Whether each time has one row of each kind, as when a request is written once for each of its metrics. */
  private takesTurns(cells: readonly string[], kinds: readonly string[]): boolean {
    const { rows } = this;
    const period = kinds.length;
    if (this.timeIndices.length === 0 || rows.length < 4 * period || kinds.some((kind) => !/^\p{L}/u.test(kind)))
      return false;
    const isInTurn = (cell: string, row: number): boolean =>
      cell === kinds[row % period] && rows[row].time === rows[row - (row % period)].time;
    return cells.every(isInTurn) && rows[0].time !== rows[rows.length - 1].time;
  }

  private sharedIntervals({ times }: SortedRows): Problem | undefined {
    if (this.request.where || times.every((time, row) => time !== times[row - 1])) return undefined;
    return {
      line: this.line,
      cause: "several rows have the same time, and their counts were added up",
      remedy: "If they are different series, or one is the total of the others, choose with arrivals.where.",
    };
  }

  /** Times on a grid, beside a column that can hold the arrivals of each interval. */
  private counts(sorted: SortedRows): Problem | undefined {
    const spacing = spacingOf(sorted);
    if (!spacing) return undefined;
    const columns = this.columns(this.rows.toSorted((a, b) => a.time - b.time)).flatMap(({ heading, cells }) => {
      const filled = cells.filter((cell) => cell !== "");
      const values = filled.map((cell) => Number(cell.replace(/[,.\s'](?=\d{3}(\D|$))/g, "").replace(",", ".")));
      const name = asWords(heading);
      const areNumbers = filled.length > cells.length / 2 && values.every((value) => value >= 0 && value < 1e15);
      const isIndex = values.length > 2 && values.every((value, row) => value === values[0] + row);
      if (!areNumbers || isIndex || ID_HEADING.test(name) || values.every((value) => value <= 1)) return [];
      const isRate = RATE_HEADING.test(name) || !values.every(Number.isInteger);
      const isUsed = sorted.request.columns.some((used) => sameName(used, heading));
      const isNamed = COUNT_HEADING.test(name) || RATE_HEADING.test(name);
      return isNamed || (spacing === "even" && !isRate && !isUsed) ? { heading, values, isRate, isNamed } : [];
    });
    const [best] = columns.sort((a, b) => +b.isNamed - +a.isNamed || +a.isRate - +b.isRate);
    if (!best) return undefined;
    const cumulative = isRunningTotal(best.values) ? ", and arrivals.cumulative: true if it is a running total" : "";
    return {
      line: this.line,
      key: best.heading,
      cause: `the times are ${spacing === "even" ? "evenly spaced" : "on a grid"} beside this column, but each row was taken as one arrival`,
      remedy: best.isRate
        ? "If it holds rates or averages, read the file as schedule.file."
        : `If it counts the arrivals of each interval, write arrivals.count: ${best.heading}${cumulative}.`,
    };
  }

  private columns(rows = this.rows): { heading: string; cells: string[] }[] {
    return this.header.flatMap((heading, index) =>
      this.timeIndices.includes(index) ? [] : { heading, cells: rows.map(({ cells }) => cells[index] ?? "") },
    );
  }
}

/**
 * `even` if most rows follow at one step, and `grid` if some intervals are missing or have several rows. Any log lies
 * on the grid of its clock, so that grid must be coarser.
 */
function spacingOf({ times, resolution, dated, request }: SortedRows): "even" | "grid" | undefined {
  const first = times.subarray(0, SAMPLED_ROWS);
  const steps = first.subarray(1).map((time, row) => time - first[row]);
  const sorted = steps.filter((step) => step > 0).sort();
  if (sorted.length === 0 || request.gaps !== undefined) return undefined;
  const [least, median] = [sorted[0], sorted[sorted.length >> 1]];
  // The clock of a scrape wavers, and months differ in length.
  const usual = steps.filter((step) => Math.abs(step - median) <= 0.1 * median).length;
  if (steps.length > 1 && usual >= 0.8 * steps.length) return "even";
  const isCoarse = least >= (dated ? 10 : 5) * resolution && sorted.every((step) => isMultiple(step, least));
  return isCoarse ? "grid" : undefined;
}

function firstKinds(kinds: readonly string[]): string {
  return listed(kinds.map(plain), 3);
}

/** As it must be written in YAML. */
function plain(text: string): string {
  return /^[\w./][\w./ -]*$/.test(text) ? text : JSON.stringify(text);
}
