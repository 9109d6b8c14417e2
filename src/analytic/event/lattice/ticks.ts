/** Discrete times as integer multiples of a common step, the tick. */
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { RandomTime } from "../shared/random-time.js";

/** A tick below this share of the longest time does not count as a lattice. */
const FINEST = 1e-7;

/** The longest time of which every value is a multiple. */
export function commonTick(durations: readonly RandomTime[]): number {
  const values = durations.flatMap(({ atoms }) => atoms().map(({ shift }) => shift)).filter((value) => value > 0);
  const longest = values.reduce((a, b) => Math.max(a, b), 0);
  let tick = values[0] ?? 1;
  for (const value of values) {
    let [larger, smaller] = [value, tick];
    while (smaller > FINEST * longest)
      [larger, smaller] = [smaller, Math.abs(larger - Math.round(larger / smaller) * smaller)];
    tick = value / Math.round(value / larger);
  }
  if (values.some((value) => !(Math.abs(value - Math.round(value / tick) * tick) <= 1e-13 * value)))
    throw new Unsolved("the times are not multiples of a common step");
  return tick;
}

export function ticksOf({ atoms }: RandomTime, tick: number, limit: WorkLimit): Float64Array {
  const length = 1 + atoms().reduce((most, { shift }) => Math.max(most, Math.round(shift / tick)), 0);
  limit.hold(20 * length, "listing a time in steps");
  const masses = new Float64Array(length);
  for (const { weight, shift } of atoms()) masses[Math.round(shift / tick)] += weight;
  return masses;
}
