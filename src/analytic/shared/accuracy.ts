/**
 * The truncation policy of all solvers. A solver first truncates its infinite sums and state spaces at a tolerance that
 * serves most figures. It computes again with a smaller one only for a figure whose error bound is too large. Each
 * solver lists its own truncations, from coarse to fine, since what they cost and reach depends on the method.
 */
import { attempt, lazyBy } from "../../numerics/lazy.js";
import { type Unsolved, WorkLimit } from "../../numerics/work-limit.js";
import type { Law, Solution, Value } from "../solver.js";
import { derivedLaw } from "./laws.js";

/** A figure with this relative error is not computed again. */
const TARGET_ERROR = 1e-8;
/** An absolute error this close to underflow cannot be reduced. */
const SMALLEST_ERROR = 1e-280;
/** A figure below this counts as small. */
const SMALL = 1e-4;

type FigureKind = "moment" | "probability";

/** Where a solver knows that a finer truncation would be wasted. */
export interface RetryOptions {
  /** Set where the error of all but small figures comes from rounding, which a finer truncation cannot reduce. */
  readonly onlySmall?: boolean;
  /** The factors by which the solver's error bounds are known to overstate its errors. */
  readonly overstatement?: Readonly<Record<FigureKind, number>>;
}

/** A figure at the first truncation that is fine enough. It gives up when a retry fails to halve the error. */
export function refinedValue<T, V extends Value | undefined>(
  truncations: readonly T[],
  figureAt: (truncation: T) => V,
  { onlySmall, overstatement }: RetryOptions = {},
  kind: FigureKind = "moment",
): V {
  const target = TARGET_ERROR * (overstatement?.[kind] ?? 1);
  const needsRetry = ({ value, error }: Value): boolean =>
    error > target * Math.abs(value) + SMALLEST_ERROR && (!onlySmall || value < SMALL);
  let best = figureAt(truncations[0]);
  for (let next = 1; next < truncations.length && best && needsRetry(best); next++) {
    const finer = attempt(() => figureAt(truncations[next]));
    if (!finer || finer.error > best.error / 2) break;
    best = finer;
  }
  return best;
}

/** A law whose every figure is a `refinedValue`. It is built at a finer truncation only when a figure needs that. */
export function refinedLaw<T>(
  truncations: readonly T[],
  build: (truncation: T) => Law,
  options: RetryOptions = {},
): Law {
  const lawAt = lazyBy((index: number) => build(truncations[index]));
  const indices = [...truncations.keys()];
  let finest = 0;
  const refined = derivedLaw((figure, kind) => {
    const figureAt = (index: number): Value => {
      const found = figure(lawAt(index));
      finest = Math.max(finest, index);
      return found;
    };
    return refinedValue(indices, figureAt, options, kind === "probability" ? kind : "moment");
  });
  return { ...refined, unrefined: () => lawAt(finest).unrefined?.() ?? lawAt(finest) };
}

/** Joins the solutions of one method at ever finer truncations into one. */
export function refinedSolution(solutions: readonly Solution[], options: RetryOptions): Solution {
  const [coarsest] = solutions;
  return {
    ...coarsest,
    law(quantity) {
      const first = coarsest.law?.(quantity);
      return first && refinedLaw(solutions, (each) => (each !== coarsest && each.law?.(quantity)) || first, options);
    },
    moment: (quantity, which) => refinedValue(solutions, (each) => each.moment?.(quantity, which), options),
    scalar: (scalar) =>
      refinedValue(
        solutions,
        (each) => each.scalar?.(scalar),
        options,
        scalar.name === "loss" ? "probability" : "moment",
      ),
  };
}

/** Truncation tolerances from the smallest up, each with the most operations that it is worth. */
export type ToleranceBudgets = readonly (readonly [tolerance: number, operations: number])[];

/** The result at the smallest tolerance whose budget suffices. `compute` should refuse at once what it cannot afford. */
export function finestAffordable<T extends object>(
  budgets: ToleranceBudgets,
  limit: WorkLimit,
  compute: (tolerance: number, budget: WorkLimit) => T,
): T {
  const refusals: Unsolved[] = [];
  for (const [tolerance, operations] of budgets) {
    const result = attempt(() => compute(tolerance, new WorkLimit(operations, limit)), refusals);
    if (result) return result;
  }
  throw refusals.at(-1);
}
