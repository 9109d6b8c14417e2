/** One step of Lindley's recursion in ticks, and the results for a customer who finds a given law of work. */

import { convolve, mix, total, trim } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import type { NamedResults } from "../../shared/solution.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { LIST_FLOOR } from "../shared/random-time.js";
import { inTicks, onLattice } from "../shared/real-laws.js";

export const LATTICE_ACCURACY = 1e-9;

/** An arrival is admitted if it finds fewer ticks of work than this. */
export function admissionLimit({ queue, server }: EventModel, tick: number): number {
  if (queue.capacity === 0) return 1;
  return queue.workLimit === undefined
    ? Infinity
    : Math.ceil(inTicks(queue.workLimit, tick * (server.speed as number)));
}

/** The law of the work just after an arrival. */
export function afterAdmission(
  found: Float64Array,
  service: Float64Array,
  maxWork: number,
  limit: WorkLimit,
): Float64Array {
  return mix([convolve(found.subarray(0, maxWork), service, limit), found.slice().fill(0, 0, maxWork)], [1, 1]);
}

/** The law of X - Y: `rest` from 0 on, and the mass below 0. */
export function differenceOf(
  x: Float64Array,
  y: Float64Array,
  limit: WorkLimit,
): { rest: Float64Array; below: number } {
  const difference = convolve(x, y.slice().reverse(), limit);
  return { rest: difference.slice(y.length - 1), below: total(difference.subarray(0, y.length - 1)) };
}

/** The law of `tick` times a number with these weights. */
export function tickLaw(weights: Float64Array, tick: number): Law {
  const sum = total(weights);
  if (!(sum > 0)) throw new Unsolved("it never occurs in this system, so it has no distribution");
  const masses = trim(weights).map((weight) => weight / sum);
  // A list that was cut short ends in masses as small as the cut.
  const absoluteError = masses[masses.length - 1] * sum < 1e-25 ? LIST_FLOOR / sum : 0;
  return onLattice(pmfLaw(masses, { relativeError: LATTICE_ACCURACY, absoluteError }), tick);
}

export function customerResults(
  found: () => Float64Array,
  service: () => Float64Array,
  maxWork: number,
  tick: number,
  speed: number,
  limit: WorkLimit,
): NamedResults {
  const share = (value: number): Value => rounded(value, LATTICE_ACCURACY, LIST_FLOOR);
  const wait = (): Float64Array => found().subarray(0, maxWork);
  const loss = (): Value => share(total(found().subarray(maxWork)));
  return {
    accuracy: LATTICE_ACCURACY,
    served: () => share(total(wait())),
    laws: {
      workFound: () => tickLaw(found(), tick * speed),
      wait: () => tickLaw(wait(), tick),
      delay: () => tickLaw(convolve(wait(), service(), limit), tick),
    },
    scalars: { loss, blocking: loss },
  };
}
