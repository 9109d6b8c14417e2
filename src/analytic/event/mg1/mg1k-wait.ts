/** The wait in M/G/1/K: the residual service time, plus a full service for each customer who waits ahead. */

import { abs, add, type Complex, complex, div, mul, ONE, scale, sub } from "../../../numerics/complex.js";
import { lazy } from "../../../numerics/lazy.js";
import { tails } from "../../../numerics/pmf/index.js";
import { gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { scaledLaw, tailLaw } from "../../shared/laws.js";
import type { MeanVariance } from "../../shared/mean-variance.js";
import { EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { countsDuring, poissonCounts, tailSums } from "../shared/counts.js";
import { expectation } from "../shared/expectation.js";
import { type AddedTime, invertedLaw } from "../shared/inversion.js";
import { type RandomTime, UNDERFLOW_FLOOR } from "../shared/random-time.js";
import { inTicks } from "../shared/real-laws.js";
import { transformCost, transformOf } from "../shared/transform.js";
import { EMBEDDED_ACCURACY } from "./embedded-chain.js";

/** One value of the transform takes a pass over all waiting places, and a table takes some 50,000 values. */
const MAX_PLACES = 300;
/** What the subtraction in the transform leaves unresolved. */
const INVERSION_FLOOR = 1e-12;

export class Mg1kWait {
  private readonly capacity: number;
  private readonly arriving: () => Float64Array;

  /** `starts` is the law of the number present as a service starts, `found` of what an admitted arrival finds. */
  constructor(
    private readonly starts: Float64Array,
    private readonly found: Float64Array,
    private readonly rate: number,
    private readonly service: RandomTime,
    private readonly limit: WorkLimit,
  ) {
    this.capacity = found.length - 1;
    // `residuals` reads no further than this.
    this.arriving = lazy(() => countsDuring(service.pieces(), rate, 21 * this.capacity + 2, limit).masses);
  }

  /**
   * The moments of the residual service at its k-th arrival follow from those of the later arrivals. In overload nearly
   * all waits are close to the longest, so the squares are taken about the mean. `size` is the sum of their positive terms.
   */
  private readonly moments = lazy((): MeanVariance & { size: number } => {
    const { starts, found, capacity, rate, service } = this;
    const counts = countsDuring(service.pieces(), rate, capacity + 2, this.limit);
    const { atLeast, over } = tailSums(counts);
    const pairs = tails(over, counts.beyond > 0 ? this.pairsBeyond(capacity + 2) : 0);
    /** The sum over the k-th arrivals of a service, who find so many waiting `ahead`. */
    const sum = (term: (ahead: number, k: number) => number): number => {
      this.limit.spend(10 * capacity * Math.min(capacity, over.length), "the moments of the wait");
      let all = 0;
      for (let start = 1; start <= capacity; start++)
        for (let k = 1; start + k - 1 <= capacity && k < over.length; k++)
          all += starts[start] * term(start + k - 2, k);
      return all;
    };
    const mean = sum((ahead, k) => ahead * service.mean * atLeast[k] + over[k] / rate);
    if (capacity > 0 && service.variance === Infinity) return { mean, variance: Infinity, size: 0 };
    const offset = (ahead: number): number => ahead * service.mean - mean;
    const size =
      found[0] * mean ** 2 +
      sum((ahead, k) => (offset(ahead) ** 2 + ahead * service.variance) * atLeast[k] + (2 * pairs[k]) / rate ** 2);
    return { mean, variance: Math.max(0, size + sum((ahead, k) => (2 * offset(ahead) * over[k]) / rate)), size };
  });

  variance(): Value {
    const { variance, size } = this.moments();
    return rounded(variance, EMBEDDED_ACCURACY, 1e-13 * size);
  }

  /** The mean number of pairs among the arrivals during a service that come after the first `count`. */
  private pairsBeyond(count: number): number {
    const pairs = (time: number): number => {
      const mean = this.rate * time;
      // With few arrivals the three terms below cancel, while the series falls fast.
      if (mean < count / 2) {
        let sum = 0;
        for (let k = 2, mass = poissonMass(count + 2, mean); k * k * mass > Number.EPSILON * sum; k++) {
          sum += (mass * k * (k - 1)) / 2;
          mass *= mean / (count + k + 1);
        }
        return sum;
      }
      const [a, b, c] = [count - 1, count, count + 1].map((least) => gammaBelow(least, mean));
      return (mean * mean * a - 2 * count * mean * b + count * (count + 1) * c) / 2;
    };
    return expectation(this.service.pieces(), pairs, this.limit, { breaks: [count / this.rate], cost: 2000 });
  }

  /** The law of the wait, or of the delay if the customer's own service is `added`. */
  law(added?: AddedTime): Law {
    const { service, capacity } = this;
    if (service.variance === 0) return scaledLaw(this.behindConstants(), 1, added?.mean);
    if (capacity > MAX_PLACES) throw new Unsolved(`the law of the wait is inverted for at most ${MAX_PLACES} places`);
    const tail = (s: Complex): Complex => div(sub(ONE, this.transform(s)), s);
    const cost = transformCost(service.pieces()) + 300 * capacity;
    const atoms = [{ weight: this.found[0], shift: 0 }];
    const transform = { tail, cost, atoms, decay: 0, ripplePeriod: service.ripplePeriod, floor: INVERSION_FLOOR };
    return invertedLaw({ ...transform, ...this.moments() }, this.limit, added);
  }

  private transform(s: Complex): Complex {
    const { starts, capacity } = this;
    const { value } = transformOf(this.service.pieces(), s);
    const residuals = this.residuals(s, value);
    const powers = [ONE];
    for (let k = 1; k < capacity; k++) powers.push(mul(powers[k - 1], value));
    let sum = complex(this.found[0]);
    for (let k = 0, admitted = complex(0); k < capacity; k++) {
      admitted = add(admitted, mul(residuals[k], powers[k]));
      sum = add(sum, scale(mul(admitted, powers[capacity - k - 1]), starts[capacity - k]));
    }
    return sum;
  }

  /** The transforms of the residual service at its first, second, ... arrival, recurred in the stable direction. */
  private residuals(s: Complex, value: Complex): Complex[] {
    const { capacity } = this;
    const arriving = this.arriving();
    const factor = sub(ONE, scale(s, 1 / this.rate));
    const damping = -Math.log(abs(factor));
    const residuals: Complex[] = new Array(capacity).fill(complex(0));
    if (damping * capacity < 2) {
      for (let k = 0; k < capacity; k++)
        residuals[k] = div(sub(residuals[k - 1] ?? value, complex(arriving[k] ?? 0)), factor);
      return residuals;
    }
    let rest = complex(0);
    for (let k = Math.min(arriving.length - 1, capacity + Math.ceil(40 / damping)); k > 0; k--) {
      rest = add(complex(arriving[k]), mul(factor, rest));
      if (k <= capacity) residuals[k - 1] = rest;
    }
    return residuals;
  }

  private behindConstants(): Law {
    const { starts, found, capacity, rate, service } = this;
    const more = tails(found);
    const tail = (x: number): Value => {
      const ticks = inTicks(x, service.mean);
      const ahead = Math.floor(ticks) + 1;
      if (ahead > capacity) return EXACT_ZERO;
      // One who finds exactly `ahead` waits longer if it came early enough in the service.
      const early = tailSums(poissonCounts(rate * service.mean * (ahead - ticks), capacity + 1, this.limit)).atLeast;
      let value = more[ahead];
      for (let k = 1; k <= ahead && k < early.length; k++) value += starts[ahead + 1 - k] * early[k];
      return rounded(value, EMBEDDED_ACCURACY, UNDERFLOW_FLOOR);
    };
    return tailLaw({
      tail,
      max: capacity * service.mean,
      mass: (x) => (x === 0 ? rounded(found[0], EMBEDDED_ACCURACY) : EXACT_ZERO),
      mean: () => rounded(this.moments().mean, EMBEDDED_ACCURACY),
      variance: () => this.variance(),
    });
  }
}
