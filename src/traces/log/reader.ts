import { Fault, type Problem, ScenarioError } from "../../scenario/error.js";
import { classIndexer } from "../../scenario/model/class-labels.js";
import { type DecimalMark, type Log, type LogRequest, SORTED_PLACES } from "../../scenario/model/trace.js";
import { type Doubt, problemOf } from "../cells/dates.js";
import { SharedTimeline, ValueCells } from "../cells/value-cells.js";
import type { Layout } from "../table/layout.js";
import { resolveDecimalMarks } from "../table/number-cells.js";
import { ChunkedArray, sortStably } from "./chunked-array.js";
import { indexIn, requiredIndexIn, timeIndicesIn } from "./headings.js";
import { TimeColumn, type TimeForm } from "./time-column.js";
import { TimeParts } from "./time-parts.js";

export interface ScanOptions {
  readonly file: string;
  readonly request: LogRequest;
  readonly mostRows: number;
  /** What an earlier scan has found: the decimal mark of the times, then of each column, and the form of the times. */
  readonly marks?: readonly (DecimalMark | undefined)[];
  readonly form?: TimeForm;
}

/** One scan of a log: takes its rows, and gives the `Log`. */
export class LogReader {
  readonly parts: TimeParts;
  readonly times: TimeColumn;
  private readonly layout: Layout;
  private readonly options: ScanOptions;
  private readonly timeline: SharedTimeline;
  private readonly columns: { name: string; index: number; cells: ValueCells; values: ChunkedArray }[];
  private readonly classes?: { index: number; indexOf: (cell: string) => number; values: ChunkedArray };

  constructor(layout: Layout, options: ScanOptions) {
    const { request, marks, form } = options;
    const { time, timeUnit, columns, classes } = request;
    const format = (column: number): LogRequest => ({ ...request, decimal: marks?.[column] ?? request.decimal });
    this.layout = layout;
    this.options = options;
    this.parts = new TimeParts(layout.header, timeIndicesIn(layout, time));
    this.times = new TimeColumn(format(0), timeUnit, form);
    this.timeline = new SharedTimeline(request);
    this.columns = columns
      .map((name) => ({ name, index: indexIn(layout.header, name) }))
      .filter(({ index }) => index >= 0)
      .map((column, i) => ({
        ...column,
        cells: new ValueCells(format(i + 1), this.timeline),
        values: new ChunkedArray(),
      }));
    this.classes = classes && {
      index: requiredIndexIn(layout.header, classes.column),
      indexOf: classIndexer(classes.names),
      values: new ChunkedArray(),
    };
  }

  get rows(): number {
    return this.times.ticks.values.size;
  }

  add(cells: readonly string[], line: number): void {
    const { mostRows } = this.options;
    if (this.rows === mostRows) throw new Fault(`a trace may have at most ${mostRows} rows`, "Replay a part of it.");
    let index = -1;
    try {
      this.times.add(this.parts.cellOf(cells, line), line);
      this.timeline.notBefore = this.times.instant;
      this.timeline.takesCompact = this.times.dated;
      for (const column of this.columns) {
        index = column.index;
        column.values.push(column.cells.read(cells[index] ?? "", line));
      }
      if (this.classes) {
        index = this.classes.index;
        this.classes.values.push(this.classes.indexOf(cells[index] ?? ""));
      }
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, error.remedy, [this.heading(index)]) : error;
    }
  }

  /** The options for a second scan, if this one guessed wrongly. Throws if a number stays ambiguous. */
  correction(): ScanOptions | undefined {
    const { options, times, timeline } = this;
    const numbers = [times.numbers, ...this.columns.map(({ cells }) => cells.numbers)];
    const marks = resolveDecimalMarks(numbers, this.layout.delimiter, (problem, i) => {
      const remedy = "Set arrivals.decimal to comma or point: the mark that begins the decimals.";
      const key = this.heading(this.columns[i - 1]?.index);
      throw new ScenarioError([{ ...problem, file: options.file, key, remedy }]);
    });
    const order = times.timestamps.dates.correction ?? timeline.timestamps.dates.correction;
    if (!marks.some(Boolean) && !order && !times.correction) return undefined;
    const request = { ...options.request, dateOrder: order ?? options.request.dateOrder };
    return { ...options, request, marks, form: times.correction };
  }

  /** Throws if a doubt about the reading is fatal. `notes` are given among the warnings. */
  log(notes: readonly Problem[]): Log {
    const doubts = this.doubts();
    const fatal = doubts.find(({ isFatal }) => isFatal);
    if (fatal) throw new ScenarioError([problemOf(fatal)]);
    const { header } = this.layout;
    const { dated, ticks, ends } = this.times;
    const { origin, resolution } = ticks;
    const times = ticks.values.moveToShared(Float64Array);
    const places = sortStably(times);
    if (places) SORTED_PLACES.set(times, places);
    const lead = times[0];
    for (let row = 0; row < times.length; row++) times[row] -= lead;
    const columns = new Map(this.columns.map(({ name, values }) => [name, values.moveToShared(Float64Array, places)]));
    const kinds = new Map(this.columns.map(({ name, cells }) => [name, cells.kind ?? "number"]));
    const findings = { ...ends, kinds, warnings: [...notes, ...doubts] };
    const log = { header, time: this.parts.name, dated, origin, lead, resolution, times, columns, findings };
    return this.classes ? { ...log, classes: this.classes.values.moveToShared(Uint16Array, places) } : log;
  }

  /** The checks before the replay. */
  private doubts(): Doubt[] {
    const { file } = this.options;
    const ofValues = this.timeline.timestamps.dates.doubt();
    const stamped = this.columns.find(({ cells }) => cells.kind === "timestamp");
    return [
      ...this.times.doubts().map((doubt) => ({ ...doubt, file, key: this.parts.name })),
      ...(ofValues ? [{ ...ofValues, file, key: this.heading(stamped?.index) }] : []),
    ];
  }

  /** That of the times, without an index. */
  private heading(index = -1): string {
    return index < 0 ? this.parts.name : this.layout.header[index];
  }
}
