/** Dominant-pole approximations: a tail is read from the singularity of its generating function nearest to 0. */
import type { Distribution } from "../../distributions/distribution.js";
import { complex } from "../../numerics/complex.js";
import { lazyBy } from "../../numerics/lazy.js";
import type { Measure, Quantity } from "../../scenario/measures/measure.js";
import type { Approximate } from "../solver.js";

/** P(X > x) is about `weight` × `pole`^-x. */
export interface PoleAsymptote {
  readonly weight: number;
  readonly pole: number;
}

/** The integer x for which the measure is P(X > x), if it is a tail probability. */
export function tailLevel(measure: Measure): number | undefined {
  if (measure.type !== "probability") return undefined;
  if (measure.relation === ">") return Math.floor(measure.threshold);
  return measure.relation === ">=" ? Math.ceil(measure.threshold) - 1 : undefined;
}

/** Tails and quantiles, for the quantities that have an asymptote. */
export function byDominantPole(asymptoteOf: (quantity: Quantity) => PoleAsymptote | undefined): Approximate {
  const tailOf = lazyBy(asymptoteOf, ({ key }) => key);
  return (measure) => {
    const tail = measure.type === "probability" || measure.type === "quantile" ? tailOf(measure.quantity) : undefined;
    const value = tail && readTail(tail, measure);
    return value === undefined ? [] : [{ value, kind: "approximation", method: "dominant pole", pole: tail?.pole }];
  };
}

function readTail({ weight, pole }: PoleAsymptote, measure: Measure): number | undefined {
  if (measure.type === "quantile")
    return Math.max(0, Math.ceil(Math.log(weight / (1 - measure.level)) / Math.log(pole)));
  if (measure.type !== "probability" || measure.threshold < 0) return undefined;
  const { relation, threshold } = measure;
  const level = tailLevel(measure);
  if (level !== undefined) return Math.min(1, weight * pole ** -level);
  return relation === "=" && Number.isInteger(threshold)
    ? Math.min(1, weight * pole ** -threshold * (pole - 1))
    : undefined;
}

/** E[z^X] for a real z of 0 or more; Infinity where that diverges. */
export function pgf(law: Distribution, z: number): number {
  if (z === 0) return law.mass(0);
  const value = Math.log(z) < law.decay ? law.transform(complex(-Math.log(z))).re : Infinity;
  return value >= 0 ? value : Infinity;
}
