import { Fault, quote } from "../error.js";
import { denoise } from "./formula.js";

/**
 * Scenarios of the first release were free to use these words, so after a slash any name of the user's wins over
 * them: a derived measure or a column too. The parser therefore leaves `8/d` as a quotient.
 */
export const LONG_UNITS: ReadonlyMap<string, number> = new Map([
  ["d", 86400e9],
  ["day", 86400e9],
  ["days", 86400e9],
  ["week", 604800e9],
  ["weeks", 604800e9],
]);

/** The length of each unit in nanoseconds. These are integers, so they carry no rounding error. */
export const UNITS: ReadonlyMap<string, number> = new Map([
  ["ns", 1],
  ["us", 1e3],
  ["µs", 1e3],
  ["μs", 1e3],
  ["ms", 1e6],
  ["s", 1e9],
  ["min", 60e9],
  ["h", 3600e9],
  ...LONG_UNITS,
]);

export const UNIT_LIST = "ns, us, ms, s, min, h, d, day, days, week and weeks";

/** The nanoseconds in a scenario's `unit`, such as `ms` or `250us`. */
export function nanosecondsIn(unit: string): number {
  const [, count = "1", name = ""] = /^(\d{0,20}\.?\d{1,20}(?:e[-+]?\d{1,2})?)? ?(\p{L}+)$/u.exec(unit.trim()) ?? [];
  const length = Number(count) * (UNITS.get(name) ?? 0);
  if (length > 0) return denoise(length);
  throw new Fault(
    `${quote(unit)} is not a length of time`,
    `The units are ${UNIT_LIST}. A multiple such as 250us will do too.`,
  );
}

/** The unit of time of a scenario, as it is written. Without the key `unit`, it is the second. */
export function unitOfTime(scenario: { readonly unit?: unknown }): string {
  return String(scenario.unit ?? "s");
}
