/** The values that one key takes in a sweep or a search: a list, a range with a step, or a range of real numbers. */
import { gather } from "../error.js";
import type { Dimension } from "../expression/dimensions.js";
import { ANY } from "../range.js";
import type { Entry } from "../read/entry.js";
import { RANGE, VARIED_RANGE } from "../schema/design.js";
import { isMapping } from "../text/plain.js";
import { shortForm } from "./short-form.js";

/** Values are worked out on demand, since a search may range over billions. */
export interface SweepAxis {
  readonly size: number;
  /** A range of real numbers is searched on a fine decimal grid. This is the spacing of that grid. */
  readonly resolution?: number;
  /** The values of a range are plain numbers. This is an end or the step as it was written, with any unit. */
  readonly written?: string;
  /** Of the ends and the step of a range. */
  readonly dimensions?: readonly Dimension[];
  at(index: number): unknown;
}

const REAL_DIGITS = 9;
/** The share of a step by which rounding may leave a range short of its end. */
const SLACK = 1e-9;

export function readAxis(entry: Entry, allowReal: boolean): SweepAxis {
  const { value } = entry;
  if (typeof value === "string") entry.replace(entry.locateFaults(() => shortForm(value)) ?? value);
  if (isMapping(entry.value)) {
    const { from, to, step } = entry.value;
    const range = readRange(entry.as("any"), allowReal);
    const dimensions = Object.keys(RANGE.shape).flatMap(
      (key) => entry.child(key).optional((end) => end.dimensions()) ?? [],
    );
    checkAlike(entry, dimensions);
    return { ...range, written: [from, to, step].find(hasWords), dimensions };
  }
  const values = Array.isArray(entry.value) ? entry.value : entry.present ? [entry.value] : [];
  if (values.length === 0) entry.fail("has no values", "Give a list such as [1, 5, 10], or { from, to, step }.");
  if (new Set(values).size < values.length) {
    entry.warn("a value is listed twice. Write decimals with a point: 0,7 counts as two values.");
  }
  return { size: values.length, at: (index) => values[index] };
}

function checkAlike(range: Entry, dimensions: readonly Dimension[]): void {
  const [time, rate] = [1, -1].map((power) => dimensions.find((each) => each.certain && each.power === power));
  if (time && rate) range.fail("the range mixes a time and a rate", rate.source?.remedy ?? "Give all in one unit.");
}

function hasWords(value: unknown): value is string {
  return typeof value === "string" && /[\p{L}%]/u.test(value) && Number.isNaN(Number(value));
}

function readRange(entry: Entry, allowReal: boolean): SweepAxis {
  const fields = entry.fields(allowReal ? VARIED_RANGE : RANGE);
  const { from, to, step } = gather({
    from: () => fields.from.number(ANY),
    to: () => fields.to.number(ANY),
    step: () => fields.step.optional((given) => given.number(ANY)),
  });
  if (step === undefined) {
    if (!allowReal) entry.fail("the range has no step", "Write { from: 1, to: 9, step: 2 }, or 1:9:2.");
    return realRange(Math.min(from, to), Math.max(from, to));
  }
  if (step === 0 || (to - from) / step < 0) {
    const remedy = `Give a step ${to < from ? "below" : "above"} 0. The short form is from:to:step.`;
    entry.fail(`steps of ${step} never lead from ${from} to ${to}`, remedy);
  }
  const size = Math.floor((to - from) / step + SLACK) + 1;
  if (!Number.isSafeInteger(size)) entry.fail("the range has too many values to count", "Take larger steps.");
  if (size === 1 && step > Math.abs(to))
    entry.warn(
      `has only the value ${from}, since its step is ${step}. The short form is from:to:step, with the step last. A length of time takes a unit, as in 200s.`,
    );
  return { size, at: stepping(from, step) };
}

function realRange(from: number, to: number): SweepAxis {
  if (from === to) return { size: 1, at: () => from };
  const resolution = Number(`1e${Math.floor(Math.log10(to - from)) - REAL_DIGITS}`);
  const size = Math.round((to - from) / resolution) + 1;
  const at = stepping(from, resolution);
  return { size, resolution, at: (index) => (index === size - 1 ? to : at(index)) };
}

/** Rounds to the decimals of `from` and `step`, so that the third of 0.1, 0.2, ... is 0.3. */
function stepping(from: number, step: number): (index: number) => number {
  const decimals = Math.min(100, Math.max(decimalsOf(from), decimalsOf(step)));
  return (index) => Number((from + index * step).toFixed(decimals)) + 0;
}

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Math.max(0, (digits.split(".")[1]?.length ?? 0) - Number(exponent));
}

/** The digits of `index` in the mixed radix `sizes`, the last changing fastest. */
export function coordinates(index: number, sizes: readonly number[]): number[] {
  const digits = sizes.map(() => 0);
  for (let axis = sizes.length - 1, rest = index; axis >= 0; rest = Math.floor(rest / sizes[axis--])) {
    digits[axis] = rest % sizes[axis];
  }
  return digits;
}

export function combinations(sizes: readonly number[]): number {
  return sizes.reduce((product, size) => product * size, 1);
}
