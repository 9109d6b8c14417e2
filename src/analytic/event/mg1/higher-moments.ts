/** The raw moments of waits and delay cycles in M/GI/1, of any order, from those of the service times. */
import { factorial } from "simple-statistics";
import { binomials, type MomentFunction } from "../../../distributions/moments.js";
import { total } from "../../../numerics/pmf/index.js";
import { rounded } from "../../shared/values.js";
import type { Law } from "../../solver.js";
import type { Traffic } from "../shared/inputs.js";

/** The relative error that each order adds. No sum here has a negative term. */
const ACCURACY = 1e-10;

export function withMoments<L extends Law>(law: L, moments: MomentFunction): L {
  return { ...law, moment: ({ order }) => rounded(moments(order), ACCURACY * order) };
}

/**
 * The work of the classes `ahead`, plus the rest of a service of the `others`. Without others this is the recurrence of
 * Takács (1962) for the wait under FIFO.
 */
export function workMoments(ahead: Traffic | undefined, others?: Traffic): MomentFunction {
  const residual = (part: Traffic | undefined, order: number): number =>
    part ? (part.rate * part.service.moment(order + 1)) / (order + 1) : 0;
  return (order) => {
    const moments = [1];
    for (let k = 1; k <= order; k++) {
      const terms = binomials(k).map((ways, j) => j && times(ways * residual(ahead, j), moments[k - j]));
      moments.push((total(terms) + residual(others, k)) / (1 - residual(ahead, 0)));
    }
    return moments[order];
  };
}

/**
 * A delay cycle has the moment generating function I(g(t)), where I is that of the initial time, B that of a service,
 * and g(t) = t + rate × (B(g(t)) - 1). The series of g is found term by term.
 */
export function cycleMoments(initial: MomentFunction, arrivals: Traffic | undefined): MomentFunction {
  if (!arrivals) return initial;
  const { rate, service } = arrivals;
  return (order) => {
    const g = new Array<number>(order + 1).fill(0);
    for (let k = 1; k <= order; k++)
      g[k] = (Number(k === 1) + rate * termOfComposition(service.moment, g, k)) / (1 - rate * service.mean);
    return order === 0 ? 1 : factorial(order) * termOfComposition(initial, g, order);
  };
}

/** Term `k` of the series of M(g(t)), where M generates the `moments` and g has no constant term. */
function termOfComposition(moments: MomentFunction, g: readonly number[], k: number): number {
  let sum = 0;
  for (let n = 1, power = g.slice(0, k + 1); n <= k; n++) {
    sum += times(moments(n) / factorial(n), power[k]);
    power = power.map((_, i, before) => total(before.slice(0, i).map((term, j) => times(term, g[i - j]))));
  }
  return sum;
}

/** A term that is absent stays so, even beside an infinite moment. */
function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}
