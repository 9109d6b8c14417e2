/** `mechanism: single`: independent trees, each with one draw of the count in its root. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { lazy } from "../../numerics/lazy.js";
import { NEGLIGIBLE_MASS, shiftPmf } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import { EXACT_ZERO, rounded } from "../shared/values.js";
import type { Law, Solution, Value } from "../solver.js";
import { sizeBiased } from "./request-types.js";
import { contentionSolution, DROPPED, normalisedLaw } from "./results.js";
import { slotPoissonRate } from "./traffic.js";
import { momentAlgebra } from "./tree/algebra.js";
import { cutOffsUnder } from "./tree/cut-offs.js";
import { BlockedTrees, serviceByContenders, type TreeShape } from "./tree/index.js";
import { mixOverCount, Subtrees } from "./tree/subtrees.js";

const MOMENT_ERROR = 1e-13;

export function singleTree(spec: DistributionSpec, shape: TreeShape, limit: WorkLimit): Solution {
  const root = distribution(spec);
  const poisson = slotPoissonRate({ process: "independent", count: spec });
  const count = root.pmf(NEGLIGIBLE_MASS, limit);
  const contenders = sizeBiased(count, 1 / root.mean);
  const cutOffs = cutOffsUnder(count, shape.branches, limit);
  const trees = new BlockedTrees(shape, limit, cutOffs);
  const dropped = root.max <= 1 ? 0 : DROPPED;
  const service = lazy(() =>
    normalisedLaw(trees.services([{ count: contenders, poisson }])[0], { min: 1, dropped, weight: 1 }),
  );

  const algebra = momentAlgebra(limit);
  const subtrees = new Subtrees(algebra, shape.branches, cutOffs);
  const ofLength = lazy(() => subtrees.after(count));
  const ofService = lazy(() =>
    mixOverCount(algebra, serviceByContenders(algebra, shape, subtrees, contenders, limit), contenders),
  );
  const difference = (a: number, b: number): Value => ({ value: a - b, error: MOMENT_ERROR * (a + b) });
  // The sum of a tree's service times is the mean count times the service of a request drawn from all trees.
  const treeCovariance = (): Value =>
    root.max <= 1
      ? EXACT_ZERO
      : difference(root.mean * ofService()[4], root.mean * ofService()[1] * (1 + ofLength()[1]));
  // A slot turns one group of requests into at most as many as there are branches.
  const shortest = Math.max(1, Math.ceil((root.min - 1) / (shape.branches - 1)));
  const treeLength = (): Law =>
    normalisedLaw(shiftPmf(trees.length({ count, poisson }), 1), { min: shortest, dropped, weight: 1 });

  return {
    ...contentionSolution({ laws: { treeLength, service, delay: service }, scalars: { treeCovariance } }),
    moment({ name }, which) {
      if (poisson !== undefined) return undefined;
      const [, mean, square] = name === "treeLength" ? ofLength() : ofService();
      if (which === "variance") return difference(square, mean ** 2);
      return rounded(name === "treeLength" ? 1 + mean : mean, MOMENT_ERROR);
    },
  };
}
