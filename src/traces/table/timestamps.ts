/** Dates and times of day as logs and spreadsheets write them. */
import { Fault, quote } from "../../scenario/error.js";
import type { DateOrder } from "../../scenario/model/trace.js";
import { parseDigits } from "./number-cells.js";

/** A time as two parts, since a double cannot hold a date to the nanosecond. */
export interface Instant {
  readonly seconds: number;
  /** The digits after the decimal mark. */
  readonly fraction: string;
}

const ZONE = String.raw`(Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?(?: UTC)?)?`;
const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([AP]M)?\s?${ZONE}`;
const DATE = String.raw`\d{1,4}[-/. ]{1,2}\w{1,9}[-/., ]{1,2}\d{1,4}|[a-z]{3,9}\.? \d\d?,? \d{4}`;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const TIMESTAMP = new RegExp(String.raw`^${WEEKDAY}(?:(${DATE})(?:[T:_]|,?\s+|$))?(?:${CLOCK})?$`, "i");
const COMPACT = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DAY = 86400;

export function isTimestamp(cell: string): boolean {
  return /\d\D+\d+\D+\d/.test(cell) && TIMESTAMP.test(cell);
}

/** Reads one column to seconds since 1970. Times without a zone are taken as they stand, as if in UTC. */
export class Timestamps {
  /** The order of day and month: given, or inferred from a day above 12. */
  order: DateOrder | undefined;
  /** The first ambiguous date. It was read day first, since the order was not known. */
  firstAmbiguous: { cell: string; line: number } | undefined;
  private first: { cell: string; hasDate: boolean; hasZone: boolean } | undefined;
  private latestDate = "";
  private latestMidnight = 0;
  private latestSeconds = 0;

  constructor(order?: DateOrder) {
    this.order = order;
  }

  /** Undefined if `cell` does not look like a timestamp. */
  read(cell: string, line: number): Instant | undefined {
    const match = TIMESTAMP.exec(cell) ?? TIMESTAMP.exec(cell.replace(COMPACT, "$1-$2-$3T$4:$5:$6"));
    if (!match || cell === "" || (match[1] === undefined && match[2] === undefined)) return undefined;
    const { 1: date, 5: fraction = "", 6: half, 7: zone } = match;
    const hours = parseDigits(match[2] ?? "");
    const minutes = parseDigits(match[3] ?? "");
    const seconds = parseDigits(match[4] ?? "");
    const hour = half === undefined ? hours : (hours % 12) + (half.toUpperCase() === "PM" ? 12 : 0);
    if (hours > (half ? 12 : 24) || minutes > 59 || seconds > 60) {
      throw new Fault(`${quote(cell)} is not a time of day`, "Write hours:minutes:seconds.");
    }
    const clock = 3600 * hour + 60 * minutes + seconds - (zone === undefined ? 0 : offsetOf(zone));
    this.checkLikeFirst(cell, date !== undefined, zone !== undefined);
    if (date === undefined) return { seconds: this.withinOneDay(clock, cell, match[4] === undefined), fraction };
    if (date !== this.latestDate) this.latestMidnight = this.midnightOf(date, cell, line);
    this.latestDate = date;
    return { seconds: this.latestMidnight + clock, fraction };
  }

  private checkLikeFirst(cell: string, hasDate: boolean, hasZone: boolean): void {
    this.first ??= { cell, hasDate, hasZone };
    const { first } = this;
    if (first.hasDate === hasDate && first.hasZone === hasZone) return;
    const part = first.hasDate === hasDate ? "time zone" : "date";
    throw new Fault(
      `only one of ${quote(cell)} and ${quote(first.cell)} has a ${part}`,
      `Give every row a ${part}, or none.`,
    );
  }

  private withinOneDay(seconds: number, cell: string, isShort: boolean): number {
    if (isShort)
      throw new Fault(`${quote(cell)} can mean hours:minutes or minutes:seconds`, "Write hours:minutes:seconds.");
    if (seconds < this.latestSeconds - DAY / 2) {
      throw new Fault(
        `${quote(cell)} is over 12 hours before the row above, so it may be out of order or on the next day`,
        "Add the date, or sort the rows.",
      );
    }
    this.latestSeconds = seconds;
    return seconds;
  }

  private midnightOf(date: string, cell: string, line: number): number {
    const [year, month, day] = this.partsOf(date, cell, line);
    const midnight = new Date(Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, day));
    if (midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day) return midnight.getTime() / 1000;
    const order = this.order === undefined ? "" : ` in the order ${this.order}`;
    throw new Fault(`${quote(cell)} is not a date${order}`, "Correct it; 2024-03-25 is always understood.");
  }

  private partsOf(date: string, cell: string, line: number): [year: number, month: number, day: number] {
    const words = date.split(/[-/., ]+/);
    const named = words.findIndex((word) => /\D/.test(word));
    const [a, b, c] = words.map((word) =>
      /\D/.test(word) ? MONTHS.indexOf(word.slice(0, 3).toLowerCase()) + 1 : +word,
    );
    if (named === 0) return [c, a, b];
    if (words[0].length === 4) return [a, b, c];
    // Locales that write dates with dots put the day first.
    if (named === 1 || (this.order === undefined && date.includes("."))) return [c, b, a];
    if (a > 12 || b > 12) this.order ??= a > 12 ? "dmy" : "mdy";
    if (this.order === undefined && a !== b) this.firstAmbiguous ??= { cell, line };
    return this.order === "mdy" ? [c, a, b] : [c, b, a];
  }
}

/** Seconds ahead of UTC. */
function offsetOf(zone: string): number {
  const [, sign, hours, minutes = "0"] = (zone.length > 1 && /([-+])(\d\d?):?(\d\d)?(?!\d)/.exec(zone)) || [];
  return sign === undefined ? 0 : (sign === "-" ? -60 : 60) * (60 * +hours + +minutes);
}
