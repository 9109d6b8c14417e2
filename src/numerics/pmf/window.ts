/** Pmfs whose mass lies far from 0, held without their negligible ends. */

import { binomialMass } from "../special/gamma.js";
import type { WorkLimit } from "../work-limit.js";
import { convolve } from "./convolution.js";

export interface Window {
  /** The value, or the entry of a longer array, that `masses[0]` stands for. */
  readonly first: number;
  readonly masses: Float64Array;
}

/** A copy that lacks at most `cutOff` at each end. It is cut between groups of `stride` entries. */
export function narrowed({ first, masses }: Window, cutOff: number, stride = 1): Window {
  let [from, to] = [0, masses.length];
  for (let cut = 0; to > 0 && cut + masses[to - 1] <= cutOff; to--) cut += masses[to - 1];
  for (let cut = 0; from < to && cut + masses[from] <= cutOff; from++) cut += masses[from];
  from -= from % stride;
  return { first: first + from, masses: masses.slice(from, Math.ceil(to / stride) * stride) };
}

/** The law of the sum of two independent variables. */
export function convolveWindows(a: Window, b: Window, limit: WorkLimit): Window {
  return { first: a.first + b.first, masses: convolve(a.masses, b.masses, limit) };
}

/**
 * The binomial law, outwards from its mode to the first masses of at most `cutOff`. Give `q` = 1 - p where it is known
 * better. The caller counts the work: `BINOMIAL_COST` an entry.
 */
export function binomialWindow(trials: number, p: number, cutOff: number, q = 1 - p): Window {
  if (q === 0 || trials === 0) return { first: trials, masses: Float64Array.of(1) };
  const odds = p / q;
  const mode = Math.min(trials, Math.floor((trials + 1) * p));
  const peak = binomialMass(mode, trials - mode, p, q);
  let [first, last] = [mode, mode];
  for (let mass = peak; first > 0 && mass > cutOff; first--) mass *= first / ((trials - first + 1) * odds);
  for (let mass = peak; last < trials && mass > cutOff; last++) mass *= ((trials - last) * odds) / (last + 1);
  const masses = new Float64Array(last - first + 1);
  masses[mode - first] = peak;
  for (let k = mode; k > first; k--) masses[k - 1 - first] = masses[k - first] * (k / ((trials - k + 1) * odds));
  for (let k = mode; k < last; k++) masses[k + 1 - first] = masses[k - first] * (((trials - k) * odds) / (k + 1));
  return { first, masses };
}

export const BINOMIAL_COST = 8;
