/**
 * The long-run law of x, the mean size of a root. Near capacity x ranges over tens of thousands of values, but what
 * follows from a root is a smooth function of it. So the chain is solved on piecewise polynomials, whose pieces double
 * in length, and its stationary vector is a quadrature rule. Some of the weights may be negative.
 */

import { LagrangeBasis } from "../../../numerics/lagrange-basis.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { zeros } from "../../../numerics/matrix.js";
import { total, unit, type Window } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { OfSenders } from "./splitting.js";

/** After a tree with k slots beyond its root, the next root has the mean size `least` + k × `perSlot`. */
export interface RootSizes {
  readonly least: number;
  readonly perSlot: number;
  readonly lengthAfter: (x: number) => Window;
}

/** The mean of a function of x over all roots. */
export type OverRoots = (f: OfSenders) => number;

const [COARSE_DEGREE, FINE_DEGREE] = [14, 18];
/** The share of the third moment of x, on which the variance of the delay rests, that the last piece may hold. */
const EDGE = 1e-6;
const FIRST_PIECES = 4;
const MOST_PIECES = 24;
const WHAT = "the chain of the roots";

/** Two rules, whose difference estimates the error. The fine one has a higher degree and reaches twice as far. */
export function rootRules(sizes: RootSizes, limit: WorkLimit): { coarse: OverRoots; fine: OverRoots } {
  const remembered = { ...sizes, lengthAfter: lazyBy(sizes.lengthAfter) };
  for (let pieces = FIRST_PIECES; pieces <= MOST_PIECES; pieces++) {
    const coarse = ruleOf(remembered, pieces, COARSE_DEGREE, limit);
    const lastPiece = startOf(pieces - 1, sizes);
    if (Math.abs(coarse((x) => (x > lastPiece ? x ** 3 : 0))) <= EDGE * coarse((x) => x ** 3))
      return { coarse, fine: ruleOf(sizes, pieces + 1, FINE_DEGREE, limit) };
  }
  throw new Unsolved("so near the capacity, the roots grow too large to follow");
}

function startOf(piece: number, { least }: RootSizes): number {
  return least + (2 ** piece - 1);
}

/** Neighbouring pieces share a point. A root beyond the last piece counts as one at its end. */
function ruleOf(sizes: RootSizes, pieces: number, degree: number, limit: WorkLimit): OverRoots {
  const bases = Array.from(
    { length: pieces },
    (_, piece) => new LagrangeBasis(startOf(piece, sizes), startOf(piece + 1, sizes), degree),
  );
  const points = Float64Array.from(bases.flatMap((basis, piece) => [...basis.points.subarray(piece === 0 ? 0 : 1)]));
  const count = points.length;
  const factors = new Float64Array(degree + 1);
  const balance = zeros(count);
  for (const [from, x] of points.entries()) {
    const { first, masses } = sizes.lengthAfter(x);
    limit.spend(6 * masses.length * degree, WHAT);
    const moves = new Float64Array(count);
    for (let k = 0, piece = 0; k < masses.length; k++) {
      const next = Math.min(points[count - 1], sizes.least + (first + k) * sizes.perSlot);
      while (next > points[(piece + 1) * degree]) piece++;
      bases[piece].at(next, factors);
      for (let i = 0; i <= degree; i++) moves[piece * degree + i] += masses[k] * factors[i];
    }
    moves[from] -= total(moves);
    // The first equation of balance follows from the others, and gives way to the sum of the weights.
    moves[0] = 1;
    for (let to = 0; to < count; to++) balance.data[to * count + from] = moves[to];
  }
  const weights = solveLinear(balance, { rows: count, columns: 1, data: unit(count, 0) }, limit).data;
  return (f) => total(points.map((x, i) => weights[i] * f(x)));
}
