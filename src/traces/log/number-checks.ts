/** Signs that a column of numbers holds dates or clock times, or has lost its digits in a spreadsheet. */
import { type Problem, quote } from "../../scenario/error.js";
import type { Doubt, Place } from "../cells/dates.js";
import { compactStamp, SERIAL_DAYS, serialMilliseconds } from "../cells/numeric-dates.js";
import type { TimeOrder } from "./time-order.js";

/** How a spreadsheet shows, and then saves, a number of 12 digits or more. */
const ROUNDED = /^\d(\.\d{1,5})?E\+(1[1-9]|2\d)$/;
/** Chance puts one number in 500 within a millisecond of a whole second, so this many show a serial day. */
const CONVINCING = 4;
const OR_CONFIRM = "If they are plain numbers, set arrivals.timeUnit to their unit.";

/** Each sign is dropped at the first number that lacks it, so an ordinary column costs next to nothing. */
export class NumberChecks {
  private first?: Place;
  private areRounded = true;
  private areCompact = true;
  private areSerial = true;
  /** The different serial days with eight decimals or more, while all are whole seconds. */
  private wholeSeconds: Set<string> | undefined = new Set();
  /** The last two digits, while all numbers can be hhmm or hhmmss. */
  private endings: Set<string> | undefined = new Set();

  /** Whether the numbers are a spreadsheet's days beyond doubt. */
  get areSerialDays(): boolean {
    return this.areSerial && (this.wholeSeconds?.size ?? 0) >= CONVINCING;
  }

  /** `number` is `cell` as JavaScript writes numbers. */
  add(number: string, cell: string, line: number): void {
    this.first ??= { cell, line };
    this.areRounded &&= ROUNDED.test(number);
    this.areCompact &&= compactStamp(number) !== undefined;
    this.areSerial &&= +number >= SERIAL_DAYS.from && +number < SERIAL_DAYS.to;
    if (this.areSerial && this.wholeSeconds) {
      if (serialMilliseconds(+number) % 1000 !== 0) this.wholeSeconds = undefined;
      else if (this.wholeSeconds.size < CONVINCING && /\.\d{7,}[1-9]/.test(number)) this.wholeSeconds.add(number);
    }
    if (this.endings)
      this.endings = /^(\d|(\d{0,2}|\d{1,2}[0-5]\d)[0-5]\d)$/.test(number)
        ? this.endings.add(number.slice(-2))
        : undefined;
  }

  /** One burst may well be written as 1E+12, but hardly as 1.71138E+12. */
  rounding({ rises, falls, ties }: TimeOrder): Doubt | undefined {
    if (!this.first || !this.areRounded || ties <= rises + falls) return undefined;
    const { cell, line } = this.first;
    return {
      line,
      cause: `${rises + falls === 0 ? "all" : "most"} times are equal, since a spreadsheet has rounded them to numbers such as ${quote(cell)}`,
      remedy: "Use the original file, or export it again with the column formatted as a number without an exponent.",
      isFatal: rises + falls === 0 && /[.,]\d{3}/.test(cell),
    };
  }

  /** What the numbers look like, if not like plain times. */
  likeness({ earliest, latest, rises, falls }: TimeOrder): Problem | undefined {
    if (!this.first) return undefined;
    const { cell, line } = this.first;
    const span = latest.value - earliest.value;
    const like = (what: string, remedy: string): Problem => ({
      line,
      cause: `numbers such as ${quote(cell)} look like ${what}, but were read as plain times`,
      remedy: `If they are, ${remedy}. ${OR_CONFIRM}`,
    });
    if (span === 0) return undefined;
    // Seconds since midnight lie in this range too, but soon cover more of it than ten years of days do.
    if (this.areSerial && span < 3660) return like("a spreadsheet's dates", "set arrivals.timeUnit to d");
    if (this.areCompact) return like("dates without separators", "set arrivals.dateOrder to ymd");
    if ((this.endings?.size ?? 0) < 20 || span < 100 || rises + falls < 30) return undefined;
    return like("clock times without colons", "write them as 14:00:16");
  }
}
