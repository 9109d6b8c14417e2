/** How often the walk X -> X - 1 + step visits each level. The recursion only adds, so deep tails stay accurate. */
import { pmfMoment, tails } from "../../../numerics/pmf/index.js";
import type { Arithmetic, Pmf } from "./arithmetic.js";

const WHAT = "the law of the queue";
/** Levels between two looks at whether the recursion may stop. */
const STRIDE = 32;
/** In overload the visits grow geometrically; they are scaled down whenever they pass this. */
const HUGE = 1e100;

export interface Visits {
  readonly visits: Pmf;
  /** What they were multiplied by to stay in range. Always 1 for a walk that drifts down. */
  readonly scale: number;
}

/**
 * The first `maxLength` coefficients of source(z) / (1 - T(z)), where T has the coefficients P(step > i): the balance
 * of the crossings of each level, down by one and up by a jump.
 */
export function ladder(source: Pmf, step: Pmf, { limit, floor }: Arithmetic, maxLength = Infinity): Visits {
  const jumps = tails(step);
  const jumpsPast = tails(jumps);
  const sourcePast = tails(source);
  const drift = 1 - pmfMoment(step);
  const width = Math.min(jumps.length, maxLength);
  limit.spend(2 * width * width, WHAT);
  let visits: Pmf = new Float64Array(Math.min(maxLength, 1024));
  let scale = 1;
  let lowestAlive = 0;
  for (let k = 0; k < maxLength; k++) {
    if (k === visits.length) visits = lengthened(visits, Math.min(maxLength, 2 * k), limit);
    const up = (k < source.length ? scale * source[k] : 0) + lookBack(visits, k, jumps, 1);
    if (up > HUGE * step[0]) {
      const factor = step[0] / up;
      for (let j = lowestAlive; j < k; j++) visits[j] *= factor;
      while (lowestAlive < k && visits[lowestAlive] === 0) lowestAlive++;
      scale *= factor;
      visits[k] = 1;
    } else visits[k] = up === 0 ? 0 : up / step[0];

    if (k % STRIDE !== STRIDE - 1) continue;
    limit.spend(STRIDE * width, WHAT);
    if (drift <= 0) continue;
    const toCome = ((k < source.length ? sourcePast[k] : 0) + lookBack(visits, k, jumpsPast, 0)) / drift;
    if (toCome <= floor) return { visits: visits.subarray(0, k + 1), scale };
    const ratio = k >= source.length && k >= width && width > STRIDE ? settledRatio(visits, k, width) : undefined;
    if (ratio === undefined) continue;
    const length = Math.min(maxLength, k + 1 + Math.ceil(Math.log(floor / toCome) / Math.log(ratio)));
    visits = lengthened(visits.subarray(0, k + 1), length, limit);
    for (let j = k + 1; j < length; j++) visits[j] = ratio * visits[j - 1];
    break;
  }
  return { visits, scale };
}

/** The sum of weights[i] × visits[k - i], from i = `first` on. */
function lookBack(visits: Pmf, k: number, weights: Pmf, first: number): number {
  let sum = 0;
  for (let i = Math.min(k, weights.length - 1); i >= first; i--) sum += weights[i] * visits[k - i];
  return sum;
}

/** Once all that the recursion remembers is geometric, so is all that follows. */
function settledRatio(visits: Pmf, k: number, width: number): number | undefined {
  const ratio = (visits[k] / visits[k - width]) ** (1 / width);
  const noise = Number.EPSILON * (8 + Math.sqrt(width));
  for (let j = k - width + 1; j <= k; j++)
    if (!(Math.abs(visits[j] - ratio * visits[j - 1]) <= noise * visits[j])) return undefined;
  return ratio > 0 && ratio < 1 ? ratio : undefined;
}

function lengthened(visits: Pmf, length: number, limit: Arithmetic["limit"]): Pmf {
  // A law is copied several times before it is read.
  limit.hold(8 * length, WHAT);
  limit.spend(length, WHAT);
  const longer = new Float64Array(length);
  longer.set(visits);
  return longer;
}
