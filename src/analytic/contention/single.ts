/** `mechanism: single`: independent trees, each with one draw of the count in its root. */
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { lazy } from "../../numerics/lazy.js";
import { NEGLIGIBLE_MASS, shiftPmf } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import { rounded } from "../shared/values.js";
import type { Law, Solution, Value } from "../solver.js";
import { companions } from "./cohorts.js";
import { contentionSolution, DROPPED, normalised } from "./results.js";
import { poissonRate } from "./traffic.js";
import { jointMoments } from "./tree/algebra.js";
import { mixture, Subtrees } from "./tree/contenders.js";
import { cutOffsUnder } from "./tree/cut-offs.js";
import { type Shape, serviceByRivals, Trees } from "./tree/index.js";

const MOMENT_ERROR = 1e-13;

export function singleTree(spec: DistributionSpec, shape: Shape, limit: WorkLimit): Solution {
  const root = distribution(spec);
  const poisson = poissonRate({ process: "independent", count: spec });
  const count = root.pmf(NEGLIGIBLE_MASS, limit);
  const rivals = companions(count, 1 / root.mean);
  const cutOffs = cutOffsUnder(count, shape.branches, limit);
  const trees = new Trees(shape, limit, cutOffs);
  const dropped = root.max <= 1 ? 0 : DROPPED;
  const service = lazy(() =>
    normalised(trees.services([{ count: rivals, poisson }])[0], { min: 1, dropped, weight: 1 }),
  );

  const algebra = jointMoments(limit);
  const subtrees = new Subtrees(algebra, shape.branches, cutOffs);
  const ofLength = lazy(() => subtrees.after(count));
  const ofService = lazy(() => mixture(algebra, serviceByRivals(algebra, shape, subtrees, rivals, limit), rivals));
  const difference = (a: number, b: number): Value => ({ value: a - b, error: MOMENT_ERROR * (a + b) });
  // The sum of a tree's service times is the mean count times the service of a request drawn from all trees.
  const treeCovariance = (): Value =>
    difference(root.mean * ofService()[4], root.mean * ofService()[1] * (1 + ofLength()[1]));
  // A slot turns one group of requests into at most as many as there are branches.
  const shortest = Math.max(1, Math.ceil((root.min - 1) / (shape.branches - 1)));
  const treeLength = (): Law =>
    normalised(shiftPmf(trees.length({ count, poisson }), 1), { min: shortest, dropped, weight: 1 });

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
