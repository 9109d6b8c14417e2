/** Durations as the cells of a file hold them: 00:06:24, 350ms, 1h 5m, 2 days 03:00:00 and PT6M24S. */
import { Fault, quote } from "../error.js";
import { UNITS } from "../expression/units.js";

/** The values of the key `durationFormat`, which says what 03:20 means. */
export const DURATION_FORMATS = ["hh:mm", "mm:ss"] as const;

export type DurationFormat = (typeof DURATION_FORMATS)[number];

export interface DurationOptions {
  readonly format?: DurationFormat;
  /** The key that gives `format`, as a message should name it. */
  readonly key: string;
  /** The value of the number before a unit, or NaN. By default it has a decimal point and no other mark. */
  readonly numberIn?: (text: string) => number;
}

const [SECOND, MINUTE, HOUR, DAY, WEEK] = [1e9, 60e9, 3600e9, 86400e9, 604800e9];

const WORDS: Readonly<Record<string, string>> = {
  ns: "nsec nanosecond",
  us: "usec microsecond",
  ms: "msec millisecond",
  s: "sec second",
  min: "min minute",
  h: "hr hour",
  week: "wk",
};
/** In nanoseconds. */
const LENGTHS: ReadonlyMap<string, number | undefined> = new Map([
  ...UNITS,
  ["m", MINUTE],
  ["w", WEEK],
  ...Object.entries(WORDS).flatMap(([unit, words]) =>
    words.split(" ").flatMap((word) => [word, `${word}s`].map((name) => [name, UNITS.get(unit)] as const)),
  ),
]);

/** Days come first as 1.02:03:04 in .NET, 1-02:03:04 in Slurm, and with the word in Python and PostgreSQL. */
const CLOCK = /^(?:(\d+)(?:[.-](?=\d+:\d\d:)| ?d(?:ays?)?,? ))?(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?$/;
const TERM = /(\.?\d[\d.,'’\s]*?(?:e[-+]?\d+)?)\s?(\p{L}+)\.?(?:,?\s|$|(?=\d))/uy;
/** Years and months have no fixed length, so only 0 of them will do. */
const ISO =
  /^P(?=.*\d)(?:0+Y)?(?:0+M)?(?:([\d.,]+)W)?(?:([\d.,]+)D)?(?:T(?:([\d.,]+)H)?(?:([\d.,]+)M)?(?:([\d.,]+)S)?)?$/;
/** Outside brackets, "min" may be a minimum, "us" a country, and "hour" the time of day. */
const UNIT_AT_END =
  /(?:[([]\s*(?:in )?(\p{L}+)\.?\s*[)\]]|[ _.]((?:milli|micro|nano)?sec(?:ond)?s?|ms|min(?:ute)?s|hours))$/iu;

/**
 * The length of `cell` in nanoseconds, or undefined if it is not a duration; a bare number is none.
 * Throws a `Fault` for one such as 03:20, unless `format` settles it.
 */
export function durationIn(cell: string, options: DurationOptions): number | undefined {
  const isNegative = cell[0] === "-";
  const text = isNegative ? cell.slice(1) : cell;
  const length = text.includes(":") ? ofClock(text, options) : text[0] === "P" ? ofIso(text) : ofTerms(text, options);
  if (!Number.isFinite(length)) return undefined;

  return isNegative ? -length : length;
}

function ofClock(text: string, { format, key }: DurationOptions): number {
  const match = CLOCK.exec(text);
  if (!match) return NaN;
  const { 1: days, 2: first, 3: second, 4: third, 5: fraction } = match;
  const hasHours = third !== undefined || (fraction === undefined && (days !== undefined || format === "hh:mm"));
  if (!hasHours && fraction === undefined && format === undefined) {
    throw new Fault(`${quote(text)} can mean hours:minutes or minutes:seconds`, `Set ${key} to hh:mm or mm:ss.`);
  }
  const clock = hasHours
    ? +first * HOUR + +second * MINUTE + +(third ?? 0) * SECOND
    : +first * MINUTE + +second * SECOND;
  return +(days ?? 0) * DAY + clock + (fraction === undefined ? 0 : Number(`0.${fraction}e9`));
}

function ofIso(text: string): number {
  const counts = ISO.exec(text)?.slice(1);
  if (!counts) return NaN;
  const lengths = [WEEK, DAY, HOUR, MINUTE, SECOND];
  return counts.reduce((sum, count = "0", i) => sum + times(Number(count.replace(",", ".")), lengths[i]), 0);
}

/** The units must get shorter from term to term. A lone capital is no unit: 5M is likelier to be five million. */
function ofTerms(text: string, { numberIn = Number }: DurationOptions): number {
  let [sum, latest] = [0, Infinity];
  TERM.lastIndex = 0;
  do {
    const match = TERM.exec(text);
    const unit = match && LENGTHS.get(match[2].length > 1 ? match[2].toLowerCase() : match[2]);
    if (!unit || unit >= latest) return NaN;
    sum += times(numberIn(match[1]), unit);
    latest = unit;
  } while (TERM.lastIndex < text.length);
  return sum;
}

/** The product without the noise of binary fractions: 1.1 ms is 1100000 ns. */
function times(count: number, unit: number): number {
  const [product, whole] = [count * unit, Math.round(count * unit)];
  return Math.abs(product - whole) <= 4 * Number.EPSILON * product ? whole : product;
}

/** The unit of time that ends a heading such as "AHT (min)", "aht_seconds" or "latencyMs", if one does. */
export function unitInHeading(heading: string): string | undefined {
  const words = heading.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  const word = UNIT_AT_END.exec(words);
  if (!word || /(\b|_)per(\b|_)/i.test(words)) return undefined;
  const length = LENGTHS.get((word[1] ?? word[2]).toLowerCase());
  return ["ns", "us", "ms", "s", "min", "h"].find((unit) => UNITS.get(unit) === length);
}

/** The unit of a number that looks like a time since 1970, or `d` for what may be a spreadsheet's day. */
export function unitOfNumericStamp(value: number): string | undefined {
  if (value > 36526 && value < 54789) return "d";
  return ["s", "ms", "us", "ns"].find((_, power) => value > 1e9 * 1000 ** power && value < 4e9 * 1000 ** power);
}
