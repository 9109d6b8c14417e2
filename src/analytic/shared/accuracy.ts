/** Figures that are computed again, with less cut off, only where the first result is too rough. */
import { attempt, lazyBy } from "../../numerics/lazy.js";
import type { Law, Solution, Value } from "../solver.js";

/** A figure with this relative error needs no deeper computation. */
const GOOD_ENOUGH = 1e-8;

/** Whether a figure of this kind calls for more depth. */
export type IsRough = (figure: Value, kind: "moment" | "probability") => boolean;

const isTinyAndRough: IsRough = ({ value, error }) => error > GOOD_ENOUGH * value && value < 1e-9;

/** Tries one depth after another while the figure `isRough` and each step at least halves its error. */
export function deepened<V extends Value | undefined>(
  figureAt: (depth: number) => V,
  depths: number,
  isRough: (best: Value) => boolean,
): V {
  let best = figureAt(0);
  for (let depth = 1; depth < depths && best && isRough(best); depth++) {
    const deeper = attempt(() => figureAt(depth));
    if (!deeper || deeper.error > best.error / 2) break;
    best = deeper;
  }
  return best;
}

/** One law computed to `depths` ever greater depths. A deeper one is built only for a figure that needs it. */
export function deepenedLaw(build: (depth: number) => Law, depths: number, isRough: IsRough = isTinyAndRough): Law {
  const lawAt = lazyBy(build);
  let deepest = 0;
  const read = (figure: (law: Law) => Value, kind: "moment" | "probability"): Value => {
    const figureAt = (depth: number): Value => {
      const found = figure(lawAt(depth));
      deepest = Math.max(deepest, depth);
      return found;
    };
    return deepened(figureAt, depths, (best) => isRough(best, kind));
  };
  return {
    mean: () => read((law) => law.mean(), "moment"),
    variance: () => read((law) => law.variance(), "moment"),
    tail: (x) => read((law) => law.tail(x), "probability"),
    cdf: (x) => read((law) => law.cdf(x), "probability"),
    mass: (x) => read((law) => law.mass(x), "probability"),
    unrefined: () => lawAt(deepest).unrefined?.() ?? lawAt(deepest),
  };
}

/** One method at ever greater depths, as one solution. */
export function deepenedSolution(byDepth: readonly Solution[], isRough: IsRough): Solution {
  const figure = (read: (solution: Solution) => Value | undefined, kind: "moment" | "probability"): Value | undefined =>
    deepened(
      (depth) => read(byDepth[depth]),
      byDepth.length,
      (best) => isRough(best, kind),
    );
  return {
    ...byDepth[0],
    law(quantity) {
      const first = byDepth[0].law?.(quantity);
      return (
        first && deepenedLaw((depth) => (depth > 0 && byDepth[depth].law?.(quantity)) || first, byDepth.length, isRough)
      );
    },
    moment: (quantity, which) => figure((solution) => solution.moment?.(quantity, which), "moment"),
    scalar: (scalar) =>
      figure((solution) => solution.scalar?.(scalar), scalar.name === "loss" ? "probability" : "moment"),
  };
}
