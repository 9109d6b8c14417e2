/** Calendar dates, and the order of their day, month and year where the text leaves that open. */
import { Fault, type Problem, quote } from "../../scenario/error.js";
import type { CellFormat, DateOrder } from "../../scenario/model/trace.js";
import { DAY } from "../../scenario/text/zones.js";

/** A cell and its line in the file. */
export interface Place {
  readonly cell: string;
  readonly line: number;
}

/** A problem that refuses the file if it `isFatal`, and is otherwise a warning. */
export type Doubt = Problem & { readonly isFatal?: boolean };

type Parts = [year: number, month: number, day: number];

/** Drops `isFatal`, so that it does not show among the problems of an error. */
export function problemOf({ isFatal, ...problem }: Doubt): Problem {
  return problem;
}

export const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const COMPACT = /^(\d{4})(\d\d)(\d\d)$/;
const ORDINAL = /^(\d{4})-?(\d{3})$/;
const WEEK = /^(\d{4})-?W(\d\d)-?([1-7])$/i;
const MAYBE_YEAR_FIRST = /^\d\d\D+(?:\d\d|[a-z]+)\W+\d\d$/i;
/** The year of a date that has none, as in syslog. It is a leap year, so that 29 February exists. */
const SOME_YEAR = 2000;
/** Years of two digits run from 1970 to 2069. */
const FIRST_SHORT_YEAR = 70;
const MOST_CACHED = 1000;
/** A reading that spreads the dates over this many times as long as another is taken to be wrong. */
const IMPLAUSIBLE = 10;

/** Reads the dates of one file, each to the seconds from 1970 to its midnight. */
export class Dates {
  /** Given, or inferred from a day above 12 or from a year such as 99. */
  private order: DateOrder | undefined;
  /** The first date that was read day first only because the order was not yet known. */
  private ambiguous?: Place;
  private first?: Place;
  private readonly format: CellFormat;
  private readonly known = new Map<string, number>();
  private readonly span = new Span();
  /** The span of the dates with the year first, for as long as all of them can be read that way too. */
  private yearFirstSpan: Span | undefined;

  constructor(format: CellFormat) {
    this.format = format;
    this.order = format.dateOrder;
    this.yearFirstSpan = format.dateOrder ? undefined : new Span();
  }

  /** The order in which the file must be read again, if a late date showed that early ones were read wrongly. */
  get correction(): DateOrder | undefined {
    return this.ambiguous && this.order === "mdy" ? "mdy" : undefined;
  }

  /** Whether some dates were read before their order was known. */
  get mayChange(): boolean {
    return this.ambiguous !== undefined;
  }

  midnightOf(date: string, cell: string, line: number): number {
    const known = this.known.get(date);
    if (known !== undefined) return known;
    this.first ??= { cell, line };
    const words = date.replace(/(?<=\d)(?:st|nd|rd|th)\b/i, "").split(/[-/., ]+/);
    const midnight = isoMidnight(date) ?? midnightOf(this.partsOf(words, date, { cell, line }));
    if (Number.isNaN(midnight)) throw this.notADate(date, words, cell);
    this.span.add(midnight);
    const yearFirst = yearFirstMidnight(date, words);
    if (Number.isNaN(yearFirst)) this.yearFirstSpan = undefined;
    this.yearFirstSpan?.add(yearFirst);
    if (words.length === 2 && /^[a-z]/i.test(date)) this.checkWithoutYear(cell);
    if (this.known.size === MOST_CACHED) this.known.clear();
    this.known.set(date, midnight);
    return midnight;
  }

  /** What is still open about the order once all dates are read. Unless it `isFatal`, the reading is the likelier. */
  doubt(): Doubt | undefined {
    const { ambiguous, first, span, yearFirstSpan: other } = this;
    const set = (orders: string): string => `Set ${this.format.prefix}dateOrder to ${orders}.`;
    if (ambiguous && !this.order) {
      const cause = `${quote(ambiguous.cell)} can have the day or the month first${other ? ", or the year" : ""}`;
      return { line: ambiguous.line, cause, remedy: set(other ? "dmy, mdy or ymd" : "dmy or mdy"), isFatal: true };
    }
    if (!first || !other || this.order === "ymd" || other.days > IMPLAUSIBLE * span.days) return undefined;
    // The date of a single day matters only for the rules of a time zone.
    if (span.days === 1 && (!this.format.timeZone || other.from === span.from)) return undefined;
    return {
      line: first.line,
      cause: `${quote(first.cell)} can have the year last or first; the dates then cover ${span.days} or ${other.days} days`,
      remedy: set(`${this.order ?? "dmy"} or ymd`),
      isFatal: span.days === 1 || span.days > IMPLAUSIBLE * other.days,
    };
  }

  private partsOf(words: readonly string[], date: string, place: Place): Parts {
    // Year 1 is what some programs write for a missing date.
    if (words.length > 3 || words.some((word) => /^0\d{3}$/.test(word))) return [NaN, NaN, NaN];
    const named = words.findIndex((word) => /\D/.test(word));
    const [a, b, c = SOME_YEAR] = words.map(numberOf);
    if (named === 0) return [c, a, b];
    if (this.known.size === 0 && words[0].length === 2 && a >= FIRST_SHORT_YEAR) this.order ??= "ymd";
    if (words[0].length === 4 || (this.order === "ymd" && words[2].length < 4)) return [a, b, c];
    if (named === 1) return [c, b, a];
    if (this.order === "ymd") return [NaN, NaN, NaN];
    // Locales that write dates with dots put the day first.
    if (this.order === undefined && date.includes(".")) return [c, b, a];
    if (a > 12 || b > 12) this.order ??= a > 12 ? "dmy" : "mdy";
    if (this.order === undefined && a !== b) this.ambiguous ??= place;
    return this.order === "mdy" ? [c, a, b] : [c, b, a];
  }

  private notADate(date: string, words: readonly string[], cell: string): Fault {
    const mayBeYearFirst = this.yearFirstSpan && !Number.isNaN(yearFirstMidnight(date, words));
    return new Fault(
      `${quote(cell)} is not a date${this.order === undefined ? "" : ` in the order ${this.order}`}`,
      mayBeYearFirst
        ? `Correct it or, if the year comes first, set ${this.format.prefix}dateOrder to ymd.`
        : "Correct it; 2024-03-25 is always understood.",
    );
  }

  /** The year matters across the end of February or of December, and for summer time. */
  private checkWithoutYear(cell: string): void {
    const { from, to, days } = this.span;
    const march = midnightOf([SOME_YEAR, 3, 1]);
    if (this.format.timeZone || (from < march && to >= march) || days > 183)
      throw new Fault(`${quote(cell)} has no year, and the times depend on it`, "Add the year to every row.");
  }
}

class Span {
  from = Infinity;
  to = -Infinity;

  get days(): number {
    return (this.to - this.from) / DAY + 1;
  }

  add(midnight: number): void {
    this.from = Math.min(this.from, midnight);
    this.to = Math.max(this.to, midnight);
  }
}

/** The forms of ISO 8601 other than 2025-03-10: 20250310, 2025-069 and 2025-W11-1. NaN if there is no such day. */
export function isoMidnight(date: string): number | undefined {
  const compact = COMPACT.exec(date);
  if (compact) return midnightOf(compact.slice(1).map(Number) as Parts);
  const [year, count, weekday] = (ORDINAL.exec(date) ?? WEEK.exec(date))?.slice(1).map(Number) ?? [];
  if (year === undefined) return undefined;
  // Week 1 is the one with 4 January, and a week belongs to the year of its Thursday.
  const day = weekday ? 7 * count - ((new Date(Date.UTC(year, 0, 4)).getUTCDay() + 6) % 7) : count;
  const time = new Date(Date.UTC(year, 0, day));
  return time.getUTCFullYear() === year ? time.getTime() / 1000 + (weekday ? weekday - 4 : 0) * DAY : NaN;
}

function yearFirstMidnight(date: string, words: readonly string[]): number {
  return MAYBE_YEAR_FIRST.test(date) ? midnightOf(words.map(numberOf) as Parts) : NaN;
}

function numberOf(word: string): number {
  return /\D/.test(word) ? MONTHS.indexOf(word.slice(0, 3).toLowerCase()) + 1 : +word;
}

/** NaN if there is no such day. */
function midnightOf([year, month, day]: Parts): number {
  const midnight = new Date(
    Date.UTC(year < 100 ? year + (year < FIRST_SHORT_YEAR ? 2000 : 1900) : year, month - 1, day),
  );
  return midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day ? midnight.getTime() / 1000 : NaN;
}
