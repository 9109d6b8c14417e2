/** Checks that a number lies in the range that its key allows, and that probabilities sum to 1. */
import { addUp } from "./add-up.js";
import { Fault } from "./error.js";
import { LIMITS } from "./limits.js";
import { toDigits } from "./to-digits.js";

/** The values that a key may take. Both ends are included, unless `open`. */
export interface ValueRange {
  readonly min: number;
  readonly max: number;
  readonly open?: boolean;
  readonly integer?: boolean;
  /** The remedy to give for a value outside the range. */
  readonly remedy?: string;
}

export const ANY: ValueRange = { min: -Number.MAX_VALUE, max: Number.MAX_VALUE };
export const PROBABILITY: ValueRange = { min: 0, max: 1 };
export const NON_NEGATIVE: ValueRange = { min: 0, max: LIMITS.magnitude };
export const POSITIVE: ValueRange = { min: LIMITS.smallest, max: LIMITS.magnitude };
export const COUNT: ValueRange = integersFrom(1, LIMITS.count);

export const NOT_ENDLESS =
  "Give a finite number, or remove the key. Only these can be unlimited, as a whole: queue.capacity, workLimit and " +
  "patience; batch.timeout; activation.n, t or work; a step's timeout; and server.count in continuous time.";

/** Whether `word` says that a limit or a timer is off. `none` does not: it may as well mean no places or no patience. */
export function isEndlessWord(word: string): boolean {
  return /^(unlimited|\.?inf|infinity|infinite|never|∞)$/i.test(word.trim());
}

export function integersFrom(min: number, max: number = LIMITS.magnitude): ValueRange {
  return { min, max, integer: true };
}

/** Returns `value` if it lies in the range, and throws a `Fault` otherwise. */
export function checkRange(value: number, { min, max, open, integer, remedy }: ValueRange): number {
  if (!Number.isFinite(value)) {
    throw new Fault(`must be a finite number, but is ${value}`, value === Infinity ? NOT_ENDLESS : "Give a number.");
  }
  if (open && (value <= min || value >= max)) {
    throw new Fault(`must lie strictly between ${min} and ${max}, but is ${value}`, remedy);
  }
  if (value < min) {
    const bound = min === LIMITS.smallest && value <= 0 ? "above 0" : `at least ${min}`;
    throw new Fault(`must be ${bound}, but is ${value}`, remedy);
  }
  if (value > max) throw new Fault(`must be at most ${shortest(max)}, but is ${value}`, remedy);
  if (integer && !Number.isInteger(value)) {
    throw new Fault(`must be a whole number, but is ${value}`, "Round it with ceil(...) or floor(...).");
  }
  return value;
}

/** A limit as text: with an exponent from six zeros on (`1e6`), and in full below that (`10000`). */
function shortest(limit: number): string {
  return String(limit).replace(/0{6,}$/, (zeros) => `e${zeros.length}`);
}

/** Refuses a sum that misses 1 by more than rounding: the missing mass could be the very tail that matters. */
export function checkSumIsOne(sum: number): void {
  if (Math.abs(sum - 1) <= 1e-9) return;
  throw new Fault(
    `the probabilities sum to ${toDigits(sum, 11)}, not 1`,
    "Make them sum to 1; fractions such as 1/3 are allowed.",
  );
}

/** `probabilities`, rescaled if their sum is only nearly 1. */
export function summingToOne(probabilities: readonly number[]): number[] {
  const sum = addUp(probabilities);
  checkSumIsOne(sum);
  return probabilities.map((probability) => (Math.abs(sum - 1) < 1e-15 ? probability : probability / sum));
}
