/**
 * Joint laws of a count and the arrival phase, as flat arrays: (count n, phase j) is entry n * phases + j.
 * Nothing here subtracts, so small entries keep their relative accuracy.
 */

import { addCopies, LEAST_WEIGHT, narrowed, plus, total, unit, type Window } from "../../../numerics/pmf/index.js";
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";

export const WHAT = "the batch server";
/** The cost, in operations, of a call that allocates an array. */
export const CALL_COST = ARRAY_COST + 100;
/** The mass that may be dropped from each end of a joint law. */
export const KERNEL_CUT_OFF = 1e-34;

/** For each phase at the start of a period, the joint law of its arrivals and the phase at its end. */
export type ArrivalKernel = readonly Window[];

/** A joint law without its negligible ends. It begins with phase 0 of some count. */
export function windowOf(masses: Float64Array, phases: number, offset = 0, cutOff = KERNEL_CUT_OFF): Window {
  return narrowed({ first: offset, masses }, cutOff, phases);
}

/** The entry after the last that any row of the kernel holds. */
export function endOf(kernel: ArrivalKernel): number {
  return kernel.reduce((end, { first, masses }) => Math.max(end, first + masses.length), kernel.length);
}

/** The kernel of a period of 0 slots. */
export function identityKernel(phases: number): ArrivalKernel {
  return Array.from({ length: phases }, (_, phase) => ({ first: 0, masses: unit(phases, phase) }));
}

/** The law after the kernel's arrivals have been added; only its first `length` entries if that is given. */
export function advance(law: Float64Array, kernel: ArrivalKernel, limit: WorkLimit, length?: number): Float64Array {
  const phases = kernel.length;
  length ??= Math.max(0, law.length - phases) + endOf(kernel);
  limit.hold(2 * length, WHAT);
  limit.spend(CALL_COST + 1.5 * length, WHAT);
  const later = new Float64Array(length);
  for (let phase = 0; phase < phases; phase++) {
    const { first, masses } = kernel[phase];
    addCopies(later, first, masses, phases, { weights: law, first: phase, step: phases }, limit);
  }
  return later;
}

/** The kernel of one period followed by the other, for the entries before `end`. */
export function composeKernels(
  earlier: ArrivalKernel,
  later: ArrivalKernel,
  limit: WorkLimit,
  end = Infinity,
): ArrivalKernel {
  const longest = endOf(later) - later.length;
  return earlier.map(({ first, masses }) => {
    const length = Math.max(0, Math.min(masses.length + longest, end - first));
    limit.spend(CALL_COST + 6 * length, WHAT);
    return windowOf(advance(masses, later, limit, length), later.length, first);
  });
}

export function isEmptyKernel(kernel: ArrivalKernel): boolean {
  return kernel.every(({ masses }) => masses.length === 0);
}

export function isNegligible(law: Float64Array): boolean {
  return total(law) < LEAST_WEIGHT;
}

/** The law of min(count, `capacity`). */
export function clipped(law: Float64Array, phases: number, capacity: number): Float64Array {
  const full = capacity * phases;
  if (law.length <= full + phases) return law;
  const kept = law.slice(0, full + phases);
  for (let at = full + phases; at < law.length; at++) kept[full + (at % phases)] += law[at];
  return kept;
}

/** The same law with an entry for every phase of its last count. */
export function padded(law: Float64Array, phases: number): Float64Array {
  return plus(law, new Float64Array(Math.ceil(law.length / phases) * phases));
}

/** The law of the count alone. */
export function overPhases(law: Float64Array, phases: number): Float64Array {
  if (phases === 1) return law;
  const counts = new Float64Array(Math.ceil(law.length / phases));
  for (let at = 0; at < law.length; at++) counts[Math.floor(at / phases)] += law[at];
  return counts;
}

/** Each entry times its count. */
export function timesCount(law: Float64Array, phases: number): Float64Array {
  return law.map((mass, at) => mass * Math.floor(at / phases));
}
