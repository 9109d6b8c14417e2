/** Dates and times of day as logs and spreadsheets write them. */
import { Fault, quote } from "../../scenario/error.js";
import type { CellFormat } from "../../scenario/model/trace.js";
import { HOUR, offsetsNamed, TimeZone, writtenOffset } from "../../scenario/text/zones.js";
import { parseDigits } from "../table/number-cells.js";
import { Dates } from "./dates.js";
import { LocalClock } from "./local-clock.js";
import { type Ending, TimestampSyntax } from "./timestamp-syntax.js";

/** A time as two parts, since a double cannot hold a date to the nanosecond. */
export interface Instant {
  readonly seconds: number;
  /** The digits after the decimal mark. */
  readonly fraction: string;
  /** The seconds by which the clock that was read is ahead of UTC. */
  readonly offset: number;
}

/** The offsets that a timestamp's own words allow, and the place whose rules choose among them or replace them. */
interface Zone {
  readonly offsets: readonly number[];
  readonly place?: TimeZone;
  readonly isWritten: boolean;
}

/** Reads timestamps to seconds since 1970. Without a zone or `timeZone`, they are taken as they stand, as if in UTC. */
export class Timestamps {
  readonly dates: Dates;
  readonly clock = new LocalClock();
  /** What the first timestamp has. All others must have the same. */
  first?: { readonly cell: string; readonly hasDate: boolean; readonly hasZone: boolean };
  private readonly format: CellFormat;
  private readonly syntax = new TimestampSyntax();
  private readonly places = new Map<string, TimeZone>();
  private ending: Ending = {};
  private zone: Zone;
  private latestDate = "";
  private latestMidnight = 0;

  constructor(format: CellFormat) {
    this.format = format;
    this.dates = new Dates(format);
    this.zone = this.zoneOf({});
  }

  /** Undefined if `cell` does not look like a timestamp. `notBefore` is an instant that settles a repeated hour. */
  read(cell: string, line: number, notBefore?: number): Instant | undefined {
    const match = this.syntax.split(cell);
    if (!match) return undefined;
    const { ending } = this.syntax;
    // In 09:00:00 2025-03-12, the date would pass for a year and a zone.
    if (match[1] === undefined && ending.year) return undefined;
    if (ending !== this.ending) [this.zone, this.ending, this.latestDate] = [this.zoneOf(ending), ending, ""];
    const { 1: date, 5: fraction = "" } = match;
    const clock = this.clockOf(match, cell);
    this.checkLikeFirst(cell, date !== undefined);
    if (date === undefined) return this.instantAt(clock, fraction, cell, line);
    if (date !== this.latestDate)
      this.latestMidnight = this.dates.midnightOf(ending.year ? `${date} ${ending.year}` : date, cell, line);
    this.latestDate = date;
    return this.instantAt(this.latestMidnight + clock, fraction, cell, line, notBefore);
  }

  /** `local` is what the clock showed, in seconds since 1970. */
  instantAt(local: number, fraction: string, cell: string, line: number, notBefore?: number): Instant {
    const { offsets, place } = this.zone;
    let offset: number | undefined = offsets[0] ?? 0;
    if (place && offsets.length === 0) offset = this.clock.offsetOf(local, place, cell, line, notBefore);
    else if (place && offsets.length > 1) offset = offsets.find((own) => place.offsetAt(local - own) === own);
    if (offset !== undefined) return { seconds: local - offset, fraction, offset };
    throw new Fault(`${quote(cell)} is not a time in ${place?.name}`, `Correct it, or ${this.format.prefix}timeZone.`);
  }

  private clockOf(match: readonly (string | undefined)[], cell: string): number {
    const { half } = this.ending;
    const hours = parseDigits(match[2] ?? "");
    const minutes = parseDigits(match[3] ?? "");
    const seconds = parseDigits(match[4] ?? "");
    // Without a date, the clock may be a stopwatch.
    const mostHours = half ? 12 : match[1] === undefined ? Infinity : 24;
    if (hours > mostHours || minutes > 59 || seconds > 60)
      throw new Fault(`${quote(cell)} is not a time of day`, "Write hours:minutes:seconds.");
    const hour = half === undefined ? hours : (hours % 12) + (half.toLowerCase() === "p" ? 12 : 0);
    return HOUR * hour + 60 * minutes + seconds;
  }

  private zoneOf({ offset, name, place: written }: Ending): Zone {
    const place = written ?? this.format.timeZone;
    const offsets = offset ? [writtenOffset(offset)] : offsetsNamed(name ?? "");
    const isWritten = (offset ?? name ?? written) !== undefined;
    if (offsets.length === 1) return { offsets, isWritten };
    if (place === undefined && name !== undefined) {
      throw new Fault(
        `${quote(name)} is ${offsets.length > 0 ? "the name of several time zones" : "not a time zone that slotq knows"}`,
        `Set ${this.format.prefix}timeZone to the place, such as America/Chicago, Asia/Kolkata or Europe/London.`,
      );
    }
    if (place !== undefined && !this.places.has(place)) this.places.set(place, new TimeZone(place));
    return { offsets, place: this.places.get(place ?? ""), isWritten };
  }

  private checkLikeFirst(cell: string, hasDate: boolean): void {
    const hasZone = this.zone.isWritten || this.zone.place !== undefined;
    if (!hasDate && this.zone.place)
      throw new Fault(
        `${quote(cell)} has no date, which the rules of a time zone need`,
        `Name the column of dates too, as in time: [date, time], or remove ${this.format.prefix}timeZone.`,
      );
    this.first ??= { cell, hasDate, hasZone };
    const { first } = this;
    if (first.hasDate === hasDate && first.hasZone === hasZone) return;
    const [part, other] =
      first.hasDate === hasDate ? ["time zone", `set ${this.format.prefix}timeZone`] : ["date", "none"];
    throw new Fault(
      `only one of ${quote(cell)} and ${quote(first.cell)} has a ${part}`,
      `Give every row a ${part}, or ${other}.`,
    );
  }
}
