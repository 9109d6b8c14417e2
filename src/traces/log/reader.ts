import { Fault, type Problem, quote, ScenarioError } from "../../scenario/error.js";
import { denoise } from "../../scenario/expression/formula.js";
import { classIndexer } from "../../scenario/model/class-labels.js";
import type { DecimalMark, Log, LogRequest, LogTime } from "../../scenario/model/trace.js";
import { type Doubt, problemOf } from "../cells/dates.js";
import { SharedTimeline, ValueCells } from "../cells/value-cells.js";
import type { InputFile } from "../table/input-file.js";
import type { Layout } from "../table/layout.js";
import { NumberCells, resolveDecimalMarks } from "../table/number-cells.js";
import { ChunkedArray } from "./chunked-array.js";
import { ColumnSample } from "./column-checks.js";
import { countIn, startOfLabel } from "./counts.js";
import { GapColumn } from "./gap-column.js";
import { indexIn, requiredIndexIn, timeIndicesIn } from "./headings.js";
import { arrangeRows } from "./row-arrays.js";
import { columnsOfWhere, RowFilter } from "./row-filter.js";
import { spacingDoubts } from "./spacing-checks.js";
import { SplitChecks } from "./split-checks.js";
import { type LogClock, type Stretch, unitOfClock } from "./stretch.js";
import { TimeColumn, type TimeForm } from "./time-column.js";
import { TimeOrder } from "./time-order.js";
import { TimeParts } from "./time-parts.js";

export interface ScanOptions {
  readonly source: InputFile;
  /** Its name in messages. */
  readonly file: string;
  readonly request: LogRequest;
  readonly mostRows: number;
  /** What an earlier scan has found: the decimal mark of each of the reader's `numbers`, and the form of the times. */
  readonly marks?: readonly (DecimalMark | undefined)[];
  readonly form?: TimeForm;
  /** The rows that `from` and `to` keep. The times of the others are read too, but not their other cells. */
  readonly stretch?: Stretch;
}

const NO_COLUMN = -1;

/** The columns that are read besides those of the times. */
export function otherColumns({ columns, classes, count, where }: LogRequest): string[] {
  return [...columns, classes?.column, count?.column, ...columnsOfWhere(where)].filter((name) => name !== undefined);
}

/** One scan of a log: takes its rows, and gives the `Log`. */
export class LogReader {
  readonly parts: TimeParts;
  readonly times: TimeColumn | GapColumn;
  /** The rows so far, with those that are left out. */
  private written = 0;
  private readonly layout: Layout;
  private readonly options: ScanOptions;
  private readonly timeline: SharedTimeline;
  private readonly columns: { name: string; index: number; cells: ValueCells; values: ChunkedArray }[];
  private readonly classes?: { index: number; indexOf: (cell: string) => number; values: ChunkedArray };
  private readonly counts?: { index: number; numbers: NumberCells; values: ChunkedArray };
  private readonly filter?: RowFilter;
  /** If rows are left out: the place in the file of each row that is kept. */
  private readonly places?: ChunkedArray;
  /** With `from` or `to`: the index of each row that is kept, among those whose times were read. */
  private readonly kept?: ChunkedArray;
  private readonly keptOrder: TimeOrder;
  private readonly sample: ColumnSample;
  private readonly split: SplitChecks;
  /** The column that holds the time of day, and the offsets from UTC of the first rows. */
  private readonly clockIndex: number;
  private readonly offsets = new Set<number>();

  constructor(layout: Layout, options: ScanOptions) {
    const { request, marks, form, stretch } = options;
    const { time, timeUnit, columns, classes, count, gaps, where } = request;
    const { header } = layout;
    let place = 0;
    const nextFormat = (): LogRequest => ({ ...request, decimal: marks?.[place++] ?? request.decimal });
    const timeIndices = gaps === undefined ? timeIndicesIn(layout, time) : [requiredIndexIn(header, gaps)];
    this.layout = layout;
    this.clockIndex = timeIndices[timeIndices.length - 1];
    this.options = options;
    this.parts = new TimeParts(header, timeIndices);
    this.times = gaps === undefined ? new TimeColumn(nextFormat(), timeUnit, form) : new GapColumn(nextFormat());
    this.timeline = new SharedTimeline(request);
    this.columns = columns
      .map((name) => ({ name, index: indexIn(header, name) }))
      .filter(({ index }) => index >= 0)
      .map((column) => ({ ...column, cells: new ValueCells(nextFormat(), this.timeline), values: new ChunkedArray() }));
    this.classes = classes && {
      index: requiredIndexIn(header, classes.column),
      indexOf: classIndexer(classes.names),
      values: new ChunkedArray(),
    };
    this.counts = count && {
      index: count.column === undefined ? NO_COLUMN : requiredIndexIn(header, count.column),
      numbers: new NumberCells(nextFormat().decimal),
      values: new ChunkedArray(),
    };
    if (this.counts && timeIndices.includes(this.counts.index))
      throw new Fault(
        "one column cannot hold both the times and the counts",
        "Add a column with the start of each interval.",
      );
    this.filter = where && new RowFilter(header, where, request, marks?.slice(place));
    if (where || stretch) this.places = new ChunkedArray();
    if (stretch) this.kept = new ChunkedArray();
    this.keptOrder = stretch ? new TimeOrder() : this.times.order;
    this.sample = new ColumnSample(header, timeIndices, request);
    const others = otherColumns(request).map((name) => indexIn(header, name));
    this.split = new SplitChecks(layout, [...timeIndices, ...others]);
  }

  /** The rows whose times were read. */
  get rows(): number {
    return this.times.ticks.values.size;
  }

  get clock(): LogClock {
    const { dated, ticks, order } = this.times;
    return { dated, origin: ticks.origin, earliest: order.earliest, latest: order.latest };
  }

  add(cells: readonly string[], line: number): void {
    const { times, filter, options } = this;
    const place = this.written++;
    const isKept = filter === undefined || filter.keeps(cells, line);
    if (isKept && this.rows === options.mostRows)
      throw new Fault(`a trace may have at most ${options.mostRows} rows`, "Replay a part of it.");
    let index = -1;
    try {
      if (!isKept) {
        if (times instanceof GapColumn) times.skip(this.parts.cellOf(cells, line), line);
        return;
      }
      const cell = this.parts.cellOf(this.counts || this.rows === 0 ? this.withStart(cells) : cells, line);
      times.add(cell, line, cells);
      if (this.counts && this.rows <= 3 && this.offsets.add(times.order.offset).size === 3)
        throw new Fault(
          `${quote(cell)} seems to end in the end of its interval, not in a time zone`,
          "Keep only the start.",
        );
      if (options.stretch) {
        if (!options.stretch(times.ticks.latest, times.order.offset)) return;
        this.kept?.push(this.rows - 1);
        this.keptOrder.add(times.ticks.latest, times.order.offset, cell, line);
      }
      this.places?.push(place);
      this.sample.add(cells, times.ticks.latest, line);
      this.split.add(cells, line);
      if (times instanceof TimeColumn) {
        this.timeline.notBefore = times.instant;
        this.timeline.takesCompact = times.dated;
      }
      for (const column of this.columns) {
        index = column.index;
        column.values.push(column.cells.read(cells[index] ?? "", line));
      }
      if (this.classes) {
        index = this.classes.index;
        this.classes.values.push(this.classes.indexOf(cells[index] ?? ""));
      }
      if (this.counts) {
        index = this.counts.index;
        this.counts.values.push(index === NO_COLUMN ? 1 : countIn(cells[index] ?? "", line, this.counts.numbers));
      }
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, withWhere(error.remedy), [this.heading(index)]) : error;
    }
  }

  /** The options for a second scan, if this one guessed wrongly. Throws if a number stays ambiguous. */
  correction(): ScanOptions | undefined {
    const { options, times, timeline, counts, filter } = this;
    const columns = [
      { heading: this.heading(), numbers: times.numbers },
      ...this.columns.map(({ index, cells }) => ({ heading: this.heading(index), numbers: cells.numbers })),
      ...(counts ? [{ heading: this.heading(counts.index), numbers: counts.numbers }] : []),
      ...(filter?.tests ?? []),
    ];
    const numbers = columns.map((column) => column.numbers);
    const marks = resolveDecimalMarks(numbers, this.layout.delimiter, (problem, i) => {
      const remedy = "Set arrivals.decimal to comma or point: the mark that begins the decimals.";
      throw new ScenarioError([{ ...problem, file: options.file, key: columns[i].heading, remedy }]);
    });
    const column = times instanceof TimeColumn ? times : undefined;
    const order = column?.timestamps.dates.correction ?? timeline.timestamps.dates.correction ?? filter?.dateOrder;
    if (!marks.some(Boolean) && !order && !column?.correction) return undefined;
    const request = { ...options.request, dateOrder: order ?? options.request.dateOrder };
    const known = marks.map((mark, index) => mark ?? options.marks?.[index]);
    return { ...options, request, marks: known, form: column?.correction ?? options.form };
  }

  /** Throws if no time was read, or if a doubt about the reading is fatal. Gives the other doubts. */
  check(): Doubt[] {
    const { file } = this.options;
    if (this.rows === 0) {
      const none = { cause: "there is no row below the header", remedy: "Give one row for each arrival." };
      throw new ScenarioError([{ ...((this.written > 0 && this.filter?.emptiness("arrivals.")) || none), file }]);
    }
    const ofValues = this.timeline.timestamps.dates.doubt();
    const stamped = this.columns.find(({ cells }) => cells.kind === "timestamp");
    const doubts = [
      ...this.times.doubts().map((doubt) => ({ ...doubt, key: this.parts.name })),
      ...(ofValues ? [{ ...ofValues, key: this.heading(stamped?.index) }] : []),
      ...(this.filter?.doubts() ?? []),
    ].map((doubt) => ({ ...doubt, file }));
    const fatal = doubts.find(({ isFatal }) => isFatal);
    if (fatal) throw new ScenarioError([problemOf(fatal)]);
    return doubts;
  }

  /** `notes` are given among the warnings. */
  log(notes: readonly Problem[]): Log {
    const doubts = this.check();
    const { file, request, mostRows } = this.options;
    const { dated, ticks } = this.times;
    const { resolution } = ticks;
    const { clock, keptOrder: order, counts, parts } = this;
    const rows = this.places?.size ?? this.rows;
    const timeAt = (time: LogTime): LogTime => {
      const value = ticks.origin + time.value;
      return { ...time, value, ...(request.gaps !== undefined && { text: String(denoise(value)) }) };
    };
    if (rows === 0) {
      const cause = `no row lies between from and to; the times run from ${timeAt(clock.earliest).text} to ${timeAt(clock.latest).text}`;
      throw new ScenarioError([{ file, key: "arrivals", cause, remedy: "Choose a stretch within those." }]);
    }
    const unit = unitOfClock(clock, request);
    const count = request.count && counts && { ...request.count, ...counts, file, heading: this.heading(counts.index) };
    const { lead, rowTimes, places, warnings, ...arrays } = arrangeRows({
      ticks: ticks.values,
      kept: this.kept,
      written: this.places,
      columns: this.columns,
      classes: this.classes?.values,
      count: count && { ...count, ticksPerNanosecond: resolution / unit, mostArrivals: mostRows },
    });
    // The origin moves to the first row that is kept. One that was cut away, such as a stray 0, would hide that the
    // others are times since 1970.
    const moved = this.kept ? Math.floor(lead / resolution) : 0;
    const [first, last] = [timeAt(order.earliest), timeAt(order.latest)];
    const look = { times: rowTimes, places, resolution, unit, dated, first, last, order, heading: parts.name, request };
    const spacing = spacingDoubts(look, doubts.length > 0).map((doubt) => ({ ...doubt, key: parts.name }));
    const found = [this.split.doubt(), ...spacing, ...this.sample.doubts(look), ...warnings].flatMap((doubt) =>
      doubt ? { ...doubt, file } : [],
    );
    const kinds = new Map(this.columns.map(({ name, cells }) => [name, cells.kind ?? "number"]));
    const findings = {
      first,
      last,
      rows,
      leftOut: this.written - rows,
      kinds,
      warnings: [...notes, ...doubts, ...found],
    };
    const start = { origin: ticks.origin + moved, lead: lead - moved * resolution };
    return { header: this.layout.header, time: parts.name, dated, ...start, resolution, ...arrays, findings };
  }

  /** `cells` with the label of an interval replaced by its start. */
  private withStart(cells: readonly string[]): readonly string[] {
    const label = cells[this.clockIndex] ?? "";
    const start = startOfLabel(label);
    if (start === undefined) return cells;
    if (this.counts) return cells.with(this.clockIndex, start);
    const remedy = "Name the column of counts in arrivals.count. If it holds rates, read the file as schedule.file.";
    throw new Fault(`${quote(label)} is an interval, not the time of one arrival`, remedy);
  }

  /** The heading of a column; by default, that of the times. */
  private heading(index = -1): string {
    return index < 0 ? this.parts.name : this.layout.header[index];
  }
}

function withWhere(remedy?: string): string | undefined {
  return remedy?.includes("remove the row") ? `${remedy} arrivals.where can leave such rows out.` : remedy;
}
