/** Lists a distribution as a table of values, tails and probabilities. */
import { attempt } from "../../numerics/lazy.js";
import { Unsolved } from "../../numerics/work-limit.js";
import type { Law, LawTable } from "../solver.js";
import { firstWhere, scaleOf } from "./reading.js";

const LAST_TAIL = 1e-15;
const MOST_INTEGERS = 20000;
const GRID_POINTS = 200;
/** A table ends where its tails are no longer this accurate. */
const ACCURACY = 1e-3;
/** A heavy tail would leave the body of a real-valued law in the first cell, so its grid ends at this multiple of p99. */
const LONGEST_REACH = 10;

export function tabulate(law: Law, integerValued: boolean): LawTable {
  const values: number[] = [];
  const tails: number[] = [];
  const probabilities: number[] = [];
  const end = lastValue(law, integerValued);
  const step =
    integerValued && end <= MOST_INTEGERS ? 1 : roundStep(end / (integerValued ? MOST_INTEGERS : GRID_POINTS));
  for (let i = 0, before = 1, below = 0; i <= Math.ceil(end / step); i++) {
    const value = integerValued ? i * step : Number((i * step).toPrecision(12));
    const tail = resolvedTail(law, value);
    if (tail === undefined) break;
    let probability = before - tail;
    if (integerValued && step === 1) probability = law.mass(value).value;
    else if (tail > 0.5) probability = law.cdf(value).value - below;
    values.push(value);
    tails.push(tail);
    probabilities.push(Math.max(0, probability));
    before = tail;
    below += probability;
  }
  if (values.length === 0) throw new Unsolved("the law is not known precisely enough to list it");
  return { values, tails, probabilities };
}

function lastValue(law: Law, integerValued: boolean): number {
  // Asked outside `resolvedTail`, so that a law that cannot be had at all gives its own reason.
  law.tail(0);
  const reach = (level: number, most = Infinity): number =>
    firstWhere((x) => x >= most || (resolvedTail(law, x) ?? 0) <= level, integerValued, scaleOf(law), 0.01);
  const most = integerValued ? Infinity : LONGEST_REACH * reach(0.01 * law.tail(0).value);
  return Math.min(most, reach(LAST_TAIL, most));
}

function resolvedTail(law: Law, x: number): number | undefined {
  const tail = attempt(() => law.tail(x));
  if (!tail) return undefined;
  const resolved = tail.error <= ACCURACY * Math.max(tail.value, tail.value === 0 ? LAST_TAIL : 0);
  return resolved ? Math.min(1, tail.value) : undefined;
}

/** 1, 2 or 5 times a power of ten, at least `rough`. Unlike `src/round-step.ts`, it allows nothing for rounding. */
function roundStep(rough: number): number {
  if (rough === 0) return 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  return decade * ([1, 2, 5].find((digit) => digit * decade >= rough) ?? 10);
}
