import { Fault, quote } from "../../scenario/error.js";
import { parseDigits, SAFE_DIGITS } from "../table/number-cells.js";
import { ChunkedArray } from "./chunked-array.js";

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const MOST_DECIMALS = POWERS_OF_TEN.length - 1;
const LARGEST_EXPONENT = 30;

/** Times as integer ticks, so that no digit is lost. A tick is the finest decimal place that is used. */
export class Ticks {
  readonly values = new ChunkedArray();
  /** The integer part of the first time. Ticks are counted from there. */
  origin = 0;
  /** The time that was added last, less `origin`. */
  latest = 0;
  private exactOrigin = 0n;
  private decimals = 0;

  get resolution(): number {
    return POWERS_OF_TEN[this.decimals];
  }

  /** `fraction` holds the digits after the point. */
  addParts(integerPart: number, fraction: string): void {
    if (this.values.size === 0) this.origin = integerPart;
    this.push(integerPart - this.origin, fraction, 1);
  }

  /** `number` is as JavaScript writes numbers. */
  addNumber(number: string): void {
    const text = /e/i.test(number) ? withoutExponent(number) : number;
    const point = text.indexOf(".");
    const digits = point < 0 ? text : text.slice(0, point);
    const integerPart = digits === "-" || digits === "+" ? "0" : digits;
    if (integerPart.length > LARGEST_EXPONENT) throw new Fault(`${quote(text)} is too large for a time`, "Correct it.");
    if (this.values.size === 0) [this.origin, this.exactOrigin] = [Number(integerPart), BigInt(Number(integerPart))];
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
      this.values.scale(POWERS_OF_TEN[decimals - this.decimals]);
      this.decimals = decimals;
    }
    const part =
      used > this.decimals
        ? Number(`${fraction.slice(0, MOST_DECIMALS)}.${fraction.slice(MOST_DECIMALS)}`)
        : parseDigits(fraction.slice(0, used)) * POWERS_OF_TEN[this.decimals - used];
    const ticks = integerPart * this.resolution + sign * part;
    this.values.push(ticks);
    this.latest = ticks / this.resolution;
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
