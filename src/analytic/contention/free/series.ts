/** Power series that grow by one coefficient at a time, one for each number of requests and each pair of phases. */

import type { Window } from "../../../numerics/pmf/index.js";
import { copiedInto } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { TREES } from "../results.js";

/** Smaller coefficients are dropped, so that products can skip the stretches before and after a law's bulk. */
export const SMALLEST = 1e-24;
const PAIR_COST = 10;

class PowerSeries {
  data = new Float64Array(4);
  first = 0;
  last = -1;

  at(power: number): number {
    return power >= this.first && power <= this.last ? this.data[power] : 0;
  }

  /** Powers come in ascending order; the latest may be set again. */
  set(power: number, value: number): void {
    if (Math.abs(value) <= SMALLEST && power > this.last) return;
    if (power >= this.data.length) this.data = copiedInto(new Float64Array(2 * power), this.data);
    if (this.last < 0) this.first = power;
    this.last = power;
    this.data[power] = value;
  }
}

/** For 0 to `most` requests, a matrix of series: from the phase before to the phase after, or to any if `columns` is 1. */
export class SeriesTable {
  readonly series: readonly PowerSeries[];

  constructor(
    readonly most: number,
    readonly phases: number,
    readonly columns: number,
  ) {
    this.series = Array.from({ length: (most + 1) * phases * columns }, () => new PowerSeries());
  }

  /** The identity: no slot passes, whatever the number of requests. */
  static idle(most: number, phases: number): SeriesTable {
    const table = new SeriesTable(most, phases, phases);
    for (let n = 0; n <= most; n++) for (let phase = 0; phase < phases; phase++) table.of(n, phase, phase).set(0, 1);
    return table;
  }

  of(requests: number, from: number, to: number): PowerSeries {
    return this.series[(requests * this.phases + from) * this.columns + to];
  }

  coefficients(power: number): Float64Array {
    const values = new Float64Array(this.series.length);
    for (let index = 0; index < values.length; index++) values[index] = this.series[index].at(power);
    return values;
  }

  setCoefficients(power: number, values: Float64Array): void {
    for (let index = 0; index < values.length; index++) this.series[index].set(power, values[index]);
  }
}

/** One coefficient of the product `before` × `after`. `splits[n]` is the law of how many of n requests go to `after`. */
export function splitProduct(
  before: SeriesTable,
  after: SeriesTable,
  splits: readonly Window[],
  power: number,
  limit: WorkLimit,
): Float64Array {
  const { most, phases, columns } = after;
  const values = new Float64Array(after.series.length);
  for (let n = 0; n <= most; n++) {
    const { first, masses: weights } = splits[n];
    let work = 0;
    for (let index = 0, k = first; index < weights.length; index++, k++) {
      for (let from = 0; from < phases; from++) {
        for (let via = 0; via < phases; via++) {
          const a = before.of(n - k, from, via);
          for (let to = 0; to < columns && a.last >= 0; to++) {
            const b = after.of(k, via, to);
            const [low, high] = [Math.max(a.first, power - b.last), Math.min(a.last, power - b.first)];
            work += PAIR_COST + Math.max(0, high - low);
            if (low > high) continue;
            values[(n * phases + from) * columns + to] += weights[index] * crossSum(a.data, b.data, low, high, power);
          }
        }
      }
    }
    limit.spend(work, TREES);
  }
  return values;
}

/** Two running sums let the processor overlap the additions. */
function crossSum(a: Float64Array, b: Float64Array, low: number, high: number, power: number): number {
  let even = 0;
  let odd = 0;
  let i = low;
  for (let j = (power - low) | 0; i < high; i += 2, j -= 2) {
    even += a[i] * b[j];
    odd += a[(i + 1) | 0] * b[(j - 1) | 0];
  }
  return even + odd + (i === high ? a[i] * b[power - i] : 0);
}
