import { toDigits } from "../../scenario/to-digits.js";

/** Rounds to five digits. No trace determines a parameter more closely, and the load changes by about 1e-4 at most. */
export function roundParameter(value: number): number {
  return toDigits(value, 5);
}
