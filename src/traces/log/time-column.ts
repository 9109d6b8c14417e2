import { Fault, type Problem, quote } from "../../scenario/error.js";
import type { CellFormat, LogRequest } from "../../scenario/model/trace.js";
import { DAY, HOUR } from "../../scenario/text/zones.js";
import type { Doubt, Place } from "../cells/dates.js";
import { DISORDER } from "../cells/local-clock.js";
import { compactStamp, SERIAL_DAYS, serialMilliseconds } from "../cells/numeric-dates.js";
import { type Instant, Timestamps } from "../cells/timestamps.js";
import { DurationCells } from "../cells/value-cells.js";
import { NumberCells } from "../table/number-cells.js";
import { NumberChecks } from "./number-checks.js";
import { remedyForCell } from "./split-checks.js";
import { Ticks } from "./ticks.js";
import { TimeOrder } from "./time-order.js";

/** A `compact` timestamp is 20240325140016, a `serial` day 45355.993, and a `duration` the time since some start. */
export type TimeForm = "number" | "timestamp" | "compact" | "serial" | "duration";

/** A counter can pass for a compact timestamp in its first rows, but not in this many. */
const SURELY_COMPACT = 10;
const NAME_THE_DATE = "If a column holds the date, name both, as in arrivals.time: [date, time].";

/** Reads the column of times, in whichever form its first row has, and checks that reading against the other rows. */
export class TimeColumn {
  readonly ticks = new Ticks();
  readonly numbers: NumberCells;
  readonly timestamps: Timestamps;
  readonly order = new TimeOrder();
  private clockRises = false;
  private clockFalls = false;
  private form?: TimeForm;
  /** Whether the first row only happened to look like a compact timestamp. */
  private isMistaken = false;
  private readonly format: CellFormat;
  private readonly timeUnit: LogRequest["timeUnit"];
  private readonly durations: DurationCells;
  private readonly checks = new NumberChecks();
  private first: Place = { cell: "", line: 0 };
  private clock = NaN;
  private setBack?: Problem;

  constructor(format: CellFormat, timeUnit: LogRequest["timeUnit"], form?: TimeForm) {
    this.format = format;
    this.timeUnit = timeUnit;
    this.form = form;
    this.numbers = new NumberCells(format.decimal);
    this.timestamps = new Timestamps(format);
    this.durations = new DurationCells(
      { format: timeUnit === "mm:ss" ? timeUnit : undefined, key: "arrivals.timeUnit" },
      this.numbers,
    );
  }

  /** Whether the times are in seconds, whatever the scenario's unit. */
  get dated(): boolean {
    return this.form !== "number";
  }

  /** The time of the latest row in seconds since 1970, or -Infinity if it has no date. */
  get instant(): number {
    return this.timestamps.first?.hasDate ? this.ticks.origin + this.ticks.latest : -Infinity;
  }

  /** Whether the times of day, taken without their dates, are out of order. */
  get clockStartsAgain(): boolean {
    return this.clockRises && this.clockFalls;
  }

  /** The form in which the column must be read again, if its first row misled. */
  get correction(): TimeForm | undefined {
    if (this.isMistaken) return "number";
    return this.form === "number" && !this.timeUnit && this.checks.areSerialDays ? "serial" : undefined;
  }

  add(cell: string, line: number): void {
    const { ticks } = this;
    if (ticks.values.size === 0) [this.first, this.form] = [{ cell, line }, this.form ?? this.formOf(cell, line)];
    const instant = this.form === "number" || this.isMistaken ? undefined : this.instantIn(cell, line);
    if (this.form === "number" || this.isMistaken) {
      const number = this.numbers.plain(cell, line) ?? this.refuse(cell);
      ticks.addNumber(number);
      this.checks.add(number, cell, line);
      this.order.add(ticks.latest, 0, cell, line);
      return;
    }
    const { seconds, fraction, offset } = instant ?? this.refuse(cell);
    ticks.addParts(seconds, fraction);
    if (this.form !== "duration") this.followClock(seconds + offset + (ticks.latest % 1), cell, line);
    this.order.add(ticks.latest, offset, cell, line);
  }

  /** What suggests that the column was misread, once all its rows are in. */
  doubts(): Doubt[] {
    const { form, order, first, timeUnit } = this;
    const setBack = order.mostlyRises ? this.setBack : undefined;
    const restart = order.restart();
    const remedy = this.timestamps.first?.hasDate
      ? "That is right if the file joins the logs of several sources. Otherwise correct the dates."
      : `${NAME_THE_DATE} If the file joins several runs, choose one with arrivals.where.`;
    const readAs = (what: string): Problem => ({
      line: first.line,
      cause: `numbers such as ${quote(first.cell)} were read as ${what}`,
      remedy: "If they are plain numbers, set arrivals.timeUnit to their unit.",
    });
    return [
      setBack ?? (restart && { ...restart, remedy, isFatal: form === "duration" && first.cell.includes(":") }),
      this.timestamps.dates.doubt(),
      this.timestamps.clock.doubt(),
      this.checks.rounding(order),
      timeUnit ? undefined : this.checks.likeness(order),
      form === "serial" && !timeUnit ? readAs("a spreadsheet's dates") : undefined,
      form === "compact" && first.cell.length < 14 && !this.format.dateOrder ? readAs("yyyymmddhhmm") : undefined,
    ].filter((doubt) => doubt !== undefined);
  }

  private formOf(cell: string, line: number): TimeForm {
    const number = this.numbers.plain(cell, line);
    if (number === undefined) {
      // A row of several numbers, such as 1.5 64, could pass for a date.
      const isRow = /^\d+\.\d+( +[\d.]+)+$/.test(cell);
      if (!isRow && !this.lacksAPart(cell) && this.timestamps.read(cell, line)) return "timestamp";
      if (this.durations.read(cell, line) !== undefined) return "duration";
      const remedy = remedyForCell(
        cell,
        "Name the column of times. Write times as in 12.5 or 2024-03-25 14:30:00.125.",
      );
      throw cell === "" ? this.refuse(cell) : new Fault(`${quote(cell)} is neither a number nor a timestamp`, remedy);
    }
    if (this.timeUnit) return this.timeUnit === "days" && +number >= SERIAL_DAYS.epoch ? "serial" : "number";
    // Shorter ones may be plain times, and those of ten digits are also seconds since 1970.
    const stamp = compactStamp(number);
    return stamp && (this.format.dateOrder === "ymd" || (stamp === number && stamp.length >= 12))
      ? "compact"
      : "number";
  }

  /** Whether `cell` is a clock of two parts, such as 09:05, and nothing says that the first is the hour. */
  private lacksAPart(cell: string): boolean {
    return this.timeUnit !== "hh:mm" && /^\d+:\d\d(?![:\d]|\s?[ap])/i.test(cell);
  }

  private instantIn(cell: string, line: number): Instant | undefined {
    if (this.form === "timestamp") {
      if (this.timestamps.first?.hasDate || !this.lacksAPart(cell)) return this.timestamps.read(cell, line);
      throw new Fault(`${quote(cell)} can mean hours:minutes or minutes:seconds`, "Write hours:minutes:seconds.");
    }
    if (this.form === "compact") return this.compactIn(cell, line);
    if (this.form === "duration") {
      const nanoseconds = this.durations.read(cell, line);
      return nanoseconds === undefined ? undefined : { ...inSeconds(Math.round(nanoseconds), 9), offset: 0 };
    }
    const days = Number(this.numbers.plain(cell, line));
    if (!(Math.abs(days) < 1e6)) return undefined;
    const { seconds, fraction } = inSeconds(serialMilliseconds(days), 3);
    return this.timestamps.instantAt(seconds, fraction, cell, line);
  }

  private compactIn(cell: string, line: number): Instant | undefined {
    const { cell: first } = this.first;
    const stamp = first.length === 12 && compactStamp(first) !== first ? `20${cell}` : cell;
    if (this.ticks.values.size < SURELY_COMPACT && !this.format.dateOrder)
      this.isMistaken = !compactStamp(stamp.replace(",", "."));
    return this.isMistaken ? undefined : this.timestamps.read(stamp, line);
  }

  /** Looks for the ways in which a clock without a zone goes back. `local` is in seconds. */
  private followClock(local: number, cell: string, line: number): void {
    const [above, clock] = [this.clock, local - DAY * Math.floor(local / DAY)];
    this.clock = clock;
    this.clockRises ||= clock > above;
    this.clockFalls ||= clock < above;
    const fall = this.order.previous - this.ticks.latest;
    if (!(fall > DISORDER)) return;
    const { hasDate = true, hasZone = this.format.timeZone !== undefined } = this.timestamps.first ?? {};
    if (!hasDate && fall > DAY / 2) {
      const cause = `${quote(cell)} is over 12 hours before the row above, so it may be out of order or on the next day`;
      throw new Fault(cause, `${NAME_THE_DATE} Otherwise add the date, or sort the rows.`);
    }
    const back = `the clock goes back to ${quote(cell)}`;
    if (hasDate && !hasZone && fall <= HOUR && above < 4 * HOUR) {
      const remedy = "If summer time ends there, set arrivals.timeZone to the place, such as Europe/Berlin.";
      this.setBack ??= { line, cause: `${back}, so rows may be laid over each other`, remedy };
    } else if (fall < DAY / 2 && Math.floor(above / HOUR) === 12 && Math.floor(clock / HOUR) === 1) {
      this.setBack ??= { line, cause: `${back}, as one of 12 hours does`, remedy: "Add AM and PM, or write 13:00." };
    }
  }

  private refuse(cell: string): never {
    if (cell === "") throw new Fault("the time is missing", "Fill it in, or remove the row.");
    const kind = this.form === "compact" ? "timestamp" : this.form === "serial" ? "date" : this.form;
    throw new Fault(
      `${quote(cell)} is not a ${kind}, as the times above it are`,
      remedyForCell(cell, "Correct it, or remove the row."),
    );
  }
}

/** `count` is in units of 10 to the power of minus `digits` seconds. */
function inSeconds(count: number, digits: number): Omit<Instant, "offset"> {
  const seconds = Math.floor(count / 10 ** digits);
  return { seconds, fraction: String(count - seconds * 10 ** digits).padStart(digits, "0") };
}
