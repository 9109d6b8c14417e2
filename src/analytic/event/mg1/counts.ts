/** The numbers present in M/G/1 with unlimited capacity, listed only as far as they are asked for. */

import { lazyBy } from "../../../numerics/lazy.js";
import { AT_ZERO, copiedInto, mix, pmfMoment, trim } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { pmfLaw } from "../../shared/laws.js";
import type { Law, Value } from "../../solver.js";
import { addCounts, type Counts, countsDuring, inGroups, tailSums, timeAtCounts, truncated } from "../shared/counts.js";
import type { RandomTime } from "../shared/random-time.js";

const FIRST_LENGTH = 64;
/** Multiply-adds that a list may take if it is only wanted for a table. */
const TABLE_WORK = 7e7;
const ACCURACY = 1e-9;

export interface Mg1 {
  /** The arrival rate of groups. */
  readonly rate: number;
  readonly load: number;
  readonly service: RandomTime;
  readonly sizes: () => Float64Array | undefined;
  /** The number present as a busy period begins. */
  readonly starting: { readonly mean: number; counts(maxLength: number): Counts };
}

export type Mg1Counts = Readonly<Record<"system" | "queue" | "found", Counts>> & { readonly width: number };

/** The first `maxLength` - 1 masses of each law, and the mass beyond. */
export function mg1Counts(
  { rate, load, service, sizes, starting }: Mg1,
  maxLength: number,
  limit: WorkLimit,
): Mg1Counts {
  const groups = countsDuring(service.pieces(), rate, maxLength, limit);
  const arriving = inGroups(groups, sizes(), maxLength, limit);
  const first = starting.counts(maxLength);
  const empty = (1 - load) / starting.mean;
  const found = leftBehind(empty, addCounts(first, arriving, maxLength, limit), arriving, 1 - load, maxLength, limit);

  const starts = {
    ...found,
    masses: mix([found.masses, first.masses], [1, empty]),
    beyond: found.beyond + empty * first.beyond,
  };
  starts.masses[0] = 0;
  const elapsed = inGroups(timeAtCounts(groups, rate * service.mean), sizes(), maxLength, limit);
  const busy = addCounts(starts, elapsed, maxLength, limit);
  // Groups are solved only without vacations, and then nobody waits while the server is idle.
  const whileIdle = sizes() ? truncated(AT_ZERO) : timeAtCounts(first, starting.mean);
  const together = (skipped: number): Counts => {
    const listed = mix([busy.masses.subarray(skipped), whileIdle.masses], [load, 1 - load]);
    const all = copiedInto(new Float64Array(maxLength), listed.subarray(0, maxLength));
    const beyond = load * busy.beyond + (1 - load) * whileIdle.beyond + all[maxLength - 1];
    return { masses: all.subarray(0, maxLength - 1), beyond, excess: NaN };
  };
  return { found, system: together(0), queue: together(1), width: trim(arriving.masses).length };
}

/** The number that a departure leaves behind, by level crossings, which need no subtraction. */
function leftBehind(
  empty: number,
  afterFirst: Counts,
  arriving: Counts,
  slack: number,
  maxLength: number,
  limit: WorkLimit,
): Counts {
  const first = tailSums(afterFirst);
  const { atLeast, over } = tailSums(arriving);
  limit.hold(30 * maxLength, "listing the queue's law");
  limit.spend(maxLength * atLeast.length, "listing the queue's law");
  const masses = new Float64Array(maxLength);
  masses[0] = empty;
  for (let j = 1; j < maxLength; j++) {
    let rising = empty * (first.atLeast[j + 1] ?? 0);
    for (let i = Math.max(1, j + 2 - atLeast.length); i < j; i++) rising += masses[i] * atLeast[j - i + 1];
    masses[j] = rising / arriving.masses[0];
  }
  let beyond = empty * (first.over[maxLength] ?? 0);
  for (let i = Math.max(1, maxLength + 1 - over.length); i < maxLength; i++) beyond += masses[i] * over[maxLength - i];
  return { masses, beyond: beyond / slack, excess: NaN };
}

/** The law of `name`, from lists that double until they reach the value asked for. */
export function mg1CountLaw(
  listsOf: (maxLength: number) => Mg1Counts,
  name: "system" | "queue" | "found",
  floor: number,
  mean: () => Value,
): Law {
  const lawAt = lazyBy((maxLength: number) => {
    const { masses, beyond } = listsOf(maxLength)[name];
    const lumped = copiedInto(new Float64Array(masses.length + 1).fill(beyond), masses);
    return pmfLaw(lumped, { relativeError: ACCURACY, absoluteError: floor });
  });
  const within = (work: number): Law => {
    const lengthFor = (enough: (counts: Counts) => boolean): number => {
      let maxLength = FIRST_LENGTH;
      for (; !enough(listsOf(maxLength)[name]); maxLength *= 2)
        if (2 * maxLength * listsOf(maxLength).width > work) throw new Unsolved("the law is too long to list");
      return maxLength;
    };
    const at = (x: number): Law => lawAt(lengthFor(({ masses, beyond }) => x < masses.length || beyond < floor));
    const variance = (): Value => {
      const length = lengthFor(({ masses, beyond }) => beyond * masses.length ** 2 < 1e-11 * mean().value);
      const square = pmfMoment(listsOf(length)[name].masses, 2);
      return { value: square - mean().value ** 2, error: ACCURACY * square };
    };
    return { mean, variance, tail: (x) => at(x).tail(x), cdf: (x) => at(x).cdf(x), mass: (x) => at(x).mass(x) };
  };
  return { ...within(Infinity), unrefined: () => within(TABLE_WORK) };
}
