/** The equations of a free tree, expanded about z = 1 for its moments and about z = 0 for its laws. */

import { scaledChange } from "../../../numerics/convergence.js";
import { fixedPoint } from "../../../numerics/fixed-point.js";
import { lazy } from "../../../numerics/lazy.js";
import { largest } from "../../../numerics/matrix.js";
import { plus } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CountByPhase } from "../traffic.js";
import { type FreeTree, TreeEquations } from "./equations.js";
import type { SeriesTable } from "./series.js";

const WHAT = "the iteration for the moments";
/** The relative residual that the error bounds of the moments allow for. */
const RESIDUAL = 5e-14;

/** The first `terms` coefficients for a mix of senders. `to` picks the phase at the end; by default any will do. */
export function mixOverSenders(table: SeriesTable, senders: CountByPhase, terms: number, to?: number): Float64Array {
  const sum = new Float64Array(terms);
  for (const [from, count] of senders.entries()) {
    for (let n = 0; n < count.length; n++) {
      for (let column = to ?? 0; count[n] > 0 && column <= (to ?? table.columns - 1); column++) {
        const { data, first, last } = table.of(Math.min(n, table.most), from, column);
        for (let power = first; power <= Math.min(last, terms - 1); power++) sum[power] += count[n] * data[power];
      }
    }
  }
  return sum;
}

/** Coefficients 0, 1 and 2 are the means of 1, X and X (X - 1) / 2. */
export interface MomentExpansion {
  /** The equations with only coefficient 0 solved, which gives the transitions of the phase. */
  readonly phases: () => TreeEquations;
  readonly subtree: () => SeriesTable;
  readonly remaining: () => SeriesTable;
}

/** With z = 1 + h, a slot adds each coefficient to the next, so each is the fixed point of an affine map. */
export function momentsOf(tree: FreeTree, limit: WorkLimit): MomentExpansion {
  const phases = lazy(() => {
    const equations = new TreeEquations(tree, limit);
    equations.solvePhases();
    return equations;
  });
  const expand = (table: SeriesTable, set: (power: number, values: Float64Array) => Float64Array): SeriesTable => {
    for (const power of [1, 2]) {
      const lower = table.coefficients(power - 1);
      const improve = (x: Float64Array): Float64Array => phases().beforeNewcomers(plus(set(power, x), lower));
      const x = fixedPoint(improve, new Float64Array(lower.length), { what: WHAT, negligible: 1, affine: true }, limit);
      // This last call also leaves the solution in the tables.
      if (!(scaledChange(x, improve(x), 0, 1) <= RESIDUAL * largest(x))) throw new Unsolved(`${WHAT} did not converge`);
    }
    return table;
  };
  const subtree = lazy(() => expand(phases().subtree, (power, nodes) => phases().setNodes(power, nodes)));
  const remaining = lazy(() => {
    const equations = phases();
    subtree();
    for (const power of [1, 2]) equations.setSiblings(power);
    equations.setRetries(0, new Float64Array(equations.remaining.series.length).fill(1));
    return expand(equations.remaining, (power, retries) => equations.setRetries(power, retries));
  });
  return { phases, subtree, remaining };
}

/** An estimate of the operations for `terms` terms of a heavy-tailed law. */
export function costOfLaws({ branches, most, newcomers }: FreeTree, terms: number): number {
  return (branches * newcomers.length ** 3 * most ** 2 * terms * (terms + 60)) / 5;
}

/** Coefficient k is the probability of k slots. It depends only on lower ones, so truncation leaves it exact. */
export class LawExpansion {
  private readonly equations: TreeEquations;
  private subtreeTerms = 0;
  private remainingTerms = 0;

  constructor(tree: FreeTree, limit: WorkLimit) {
    this.equations = new TreeEquations(tree, limit);
  }

  subtree(terms: number): SeriesTable {
    const { equations } = this;
    for (; this.subtreeTerms < terms; this.subtreeTerms++) {
      const before = equations.subtree.coefficients(this.subtreeTerms - 1);
      equations.setNodes(this.subtreeTerms, equations.beforeNewcomers(before));
    }
    return equations.subtree;
  }

  remaining(terms: number): SeriesTable {
    const { equations } = this;
    this.subtree(terms);
    for (; this.remainingTerms < terms; this.remainingTerms++) {
      const before = equations.remaining.coefficients(this.remainingTerms - 1);
      equations.setSiblings(this.remainingTerms);
      equations.setRetries(this.remainingTerms, equations.beforeNewcomers(before));
    }
    return equations.remaining;
  }
}
