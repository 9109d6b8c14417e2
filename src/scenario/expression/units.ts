import { Fault, quote } from "../error.js";
import { denoise } from "./formula.js";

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
]);

/** The nanoseconds in a scenario's `unit`, such as `ms` or `250us`. */
export function nanosecondsIn(unit: string): number {
  const [, count = "1", name = ""] = /^(\d{0,20}\.?\d{1,20}(?:e[-+]?\d{1,2})?)? ?(\p{L}+)$/u.exec(unit.trim()) ?? [];
  const length = Number(count) * (UNITS.get(name) ?? 0);
  if (length > 0) return denoise(length);
  throw new Fault(
    `${quote(unit)} is not a length of time`,
    "Use ns, us, ms, s, min or h, or a multiple such as 250us.",
  );
}
