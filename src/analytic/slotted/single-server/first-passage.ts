/** The first passage time to 0 of the random walk X -> X - 1 + step: a busy period, or a wait with overtaking. */

import {
  AT_ZERO,
  convolveWindows,
  narrowed,
  type Pmf,
  type PmfArithmetic,
  pmfMoment,
  total,
  trim,
  type Window,
} from "../../../numerics/pmf/index.js";
import { skipFreeVisits } from "../../../numerics/structured/scalar-ramaswami.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { TruncatedLaw } from "./truncation.js";

/**
 * By the hitting-time theorem (Kemperman 1961), P(time = t) is the sum over x of P(start = x) (x / t) P(t steps
 * bring t - x). No barrier is needed, so the walk advances in long strides; each time in between is one dot product.
 */
export function firstPassageTime(start: Pmf, step: Pmf, arithmetic: PmfArithmetic): TruncatedLaw {
  if (step.length === 1) return { masses: start };
  const { limit, effort, tolerance } = arithmetic;
  if (step.length ** 2 > effort) throw new Unsolved("the services are too long to follow a busy period slot by slot");
  const stopAt = limit.remaining - effort;
  const rise = maximumRise(step, arithmetic);
  const masses = [start[0]];
  const powers: Window[] = [{ first: 0, masses: AT_ZERO }];
  let walk: Window = { first: 0, masses: start.map((mass, x) => mass * x) };
  for (let time = 0; total(walk.masses.subarray(Math.max(0, time + 1 - walk.first))) > tolerance / 100; ) {
    if (limit.remaining < stopAt) return headOnly(Float64Array.from(masses), total(start));
    const stride = Math.ceil(Math.sqrt(((time + 1) * walk.masses.length) / step.length / 4));
    while (powers.length <= stride)
      powers.push(advance(powers[powers.length - 1], { first: 0, masses: step }, 0, arithmetic));
    limit.spend(powers.length * powers[powers.length - 1].masses.length, "a busy period");
    for (let s = 1; s < powers.length; s++) masses.push(chanceOfSum(walk, powers[s], time + s) / (time + s));
    time += powers.length - 1;
    walk = advance(walk, powers[powers.length - 1], time - rise, arithmetic);
  }
  return { masses: Float64Array.from(masses) };
}

/** A high quantile of the walk's maximum: from further than this below 0, its return is negligible. */
function maximumRise(step: Pmf, arithmetic: PmfArithmetic): number {
  const maximum = skipFreeVisits(Float64Array.of(1 - pmfMoment(step)), step, arithmetic.floor, arithmetic.limit).visits;
  return trim(maximum, arithmetic.tolerance * 1e-5).length;
}

function advance(walk: Window, steps: Window, lowest: number, arithmetic: PmfArithmetic): Window {
  const { first, masses } = narrowed(convolveWindows(walk, steps, arithmetic.limit), arithmetic.floor);
  const skipped = Math.max(0, lowest - first);
  return { first: first + skipped, masses: masses.subarray(skipped) };
}

function chanceOfSum(a: Window, b: Window, value: number): number {
  const index = value - a.first - b.first;
  const last = Math.min(index, b.masses.length - 1);
  let sum = 0;
  for (let j = Math.max(0, index - a.masses.length + 1); j <= last; j++) sum += b.masses[j] * a.masses[index - j];
  return sum;
}

function headOnly(masses: Pmf, weight: number): TruncatedLaw {
  const error = weight * (1e-13 + Number.EPSILON * pmfMoment(masses));
  return { masses, beyond: { value: Math.max(0, weight - total(masses)), error } };
}
