import { Fault, quote } from "../../scenario/error.js";
import type { DateOrder, DecimalMark } from "../../scenario/model/trace.js";
import { NumberCells, parseDigits, SAFE_DIGITS } from "../table/number-cells.js";
import { Timestamps } from "../table/timestamps.js";
import { ChunkedArray } from "./chunked-array.js";

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const MOST_DECIMALS = POWERS_OF_TEN.length - 1;
const LARGEST_EXPONENT = 30;

/**
 * Reads the column of times, numbers or timestamps, as integer ticks. A tick is the finest decimal place that is used.
 */
export class TimeColumn {
  readonly ticks = new ChunkedArray();
  readonly numbers: NumberCells;
  readonly timestamps: Timestamps;
  /** Whether the column holds timestamps. The first row decides. */
  dated = false;
  /** The integer part of the first row's time. Ticks are counted from there. */
  origin = 0;
  private exactOrigin = 0n;
  private decimals = 0;

  constructor(mark?: DecimalMark, order?: DateOrder) {
    this.numbers = new NumberCells(mark);
    this.timestamps = new Timestamps(order);
  }

  get resolution(): number {
    return POWERS_OF_TEN[this.decimals];
  }

  add(cell: string, line: number): void {
    const isFirst = this.ticks.size === 0;
    const number = this.dated ? undefined : this.numbers.plain(cell, line);
    if (number !== undefined) {
      this.addNumber(/e/i.test(number) ? withoutExponent(number) : number, isFirst);
      return;
    }
    if (isFirst) this.dated = true;
    const instant = this.dated ? this.timestamps.read(cell, line) : undefined;
    if (!instant) throw this.badCell(cell, isFirst);
    if (isFirst) this.origin = instant.seconds;
    this.push(instant.seconds - this.origin, instant.fraction, 1);
  }

  private addNumber(text: string, isFirst: boolean): void {
    const point = text.indexOf(".");
    const digits = point < 0 ? text : text.slice(0, point);
    const integerPart = digits === "-" || digits === "+" ? "0" : digits;
    if (integerPart.length > LARGEST_EXPONENT) throw new Fault(`${quote(text)} is too large for a time`, "Correct it.");
    if (isFirst) [this.origin, this.exactOrigin] = [Number(integerPart), BigInt(Number(integerPart))];
    const offset =
      integerPart.length > SAFE_DIGITS
        ? Number(BigInt(integerPart) - this.exactOrigin)
        : Number(integerPart) - this.origin;
    this.push(offset, point < 0 ? "" : text.slice(point + 1), text[0] === "-" ? -1 : 1);
  }

  private push(integerPart: number, fraction: string, sign: number): void {
    let used = fraction.length;
    while (used > 0 && fraction[used - 1] === "0") used--;
    if (used > this.decimals && this.decimals < MOST_DECIMALS) {
      const decimals = Math.min(used, MOST_DECIMALS);
      this.ticks.scale(POWERS_OF_TEN[decimals - this.decimals]);
      this.decimals = decimals;
    }
    const part =
      used > this.decimals
        ? Number(`${fraction.slice(0, MOST_DECIMALS)}.${fraction.slice(MOST_DECIMALS)}`)
        : parseDigits(fraction.slice(0, used)) * POWERS_OF_TEN[this.decimals - used];
    this.ticks.push(integerPart * this.resolution + sign * part);
  }

  private badCell(cell: string, isFirst: boolean): Fault {
    if (cell === "") return new Fault("the time is missing", "Fill it in, or remove the row.");
    if (isFirst) {
      const remedy = "Name the column of times. Write times as in 12.5 or 2024-03-25 14:30:00.125.";
      return new Fault(`${quote(cell)} is neither a number nor a timestamp`, remedy);
    }
    const kind = this.dated ? "timestamp" : "number";
    return new Fault(`${quote(cell)} is not a ${kind}, as the times above it are`, "Correct it, or remove the row.");
  }
}

/** Moves the point, so that no digit is rounded. */
function withoutExponent(text: string): string {
  const [, sign, integerPart, fraction = "", exponent] = /^([-+]?)(\d*)(?:\.(\d*))?e(.+)$/i.exec(text) as string[];
  if (Math.abs(+exponent) > LARGEST_EXPONENT)
    throw new Fault(`${quote(text)} is out of range for a time`, "Correct it.");
  const point = integerPart.length + +exponent;
  const digits = "0".repeat(Math.max(0, -point)) + (integerPart + fraction).padEnd(point, "0");
  return `${sign}${digits.slice(0, Math.max(0, point))}.${digits.slice(Math.max(0, point))}`;
}
