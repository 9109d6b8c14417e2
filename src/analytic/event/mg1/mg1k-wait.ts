/** The wait in M/GI/1 with finite room: the rest of the service in progress, and whole services for those ahead. */

import { abs, add, type Complex, complex, div, mul, ONE, scale, sub } from "../../../numerics/complex.js";
import { lazy } from "../../../numerics/lazy.js";
import { tails } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { tailLaw } from "../../shared/laws.js";
import type { MeanVariance } from "../../shared/mean-variance.js";
import { rounded, ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { allCountsDuring, poissonCounts, tailSums, truncated } from "../shared/counts.js";
import { type AddedTime, invertedLaw } from "../shared/inversion.js";
import { type RandomTime, UNDERFLOW_FLOOR } from "../shared/random-time.js";
import { inTicks, scaledLaw } from "../shared/real-laws.js";
import { transformCost, transformOf } from "../shared/transform.js";
import { EMBEDDED_ACCURACY } from "./embedded-chain.js";

/** The transform takes a pass over the room, and a table some 50,000 of them. */
const MOST_PLACES = 300;
/** What the subtraction in the transform leaves unresolved. */
const INVERSION_FLOOR = 1e-12;

export class Mg1kWait {
  private readonly room: number;
  private readonly arriving: () => Float64Array;

  /** `starts` is the law of the number present as a service starts, `found` of what an admitted arrival finds. */
  constructor(
    private readonly starts: Float64Array,
    private readonly found: Float64Array,
    private readonly rate: number,
    private readonly service: RandomTime,
    private readonly limit: WorkLimit,
  ) {
    this.room = found.length - 1;
    this.arriving = lazy(() => allCountsDuring(service.pieces(), rate, service.cutOff, limit));
  }

  /** The rest of a service, after its k-th arrival, has the factorial moments of the arrivals that follow, over the rate. */
  readonly spread = lazy((): MeanVariance => {
    const { starts, room, rate, service } = this;
    const { atLeast, over } = tailSums(truncated(this.arriving(), Infinity));
    const pairs = tails(over);
    this.limit.spend(10 * room * Math.min(room, over.length), "the moments of the wait");
    let [mean, square] = [0, 0];
    for (let start = 1; start <= room; start++)
      for (let k = 1; start + k - 1 <= room && k < over.length; k++) {
        const whole = (start + k - 2) * service.mean;
        const rest = over[k] / rate;
        const ahead = whole ** 2 + (start + k - 2) * service.variance;
        mean += starts[start] * (whole * atLeast[k] + rest);
        square += starts[start] * (ahead * atLeast[k] + 2 * whole * rest + (2 * pairs[k]) / rate ** 2);
      }
    return { mean, variance: square - mean ** 2 };
  });

  /** Of the wait, plus the own service if that is `added`. */
  law(added?: AddedTime): Law {
    const { service, room } = this;
    if (service.variance === 0) return scaledLaw(this.behindConstants(), 1, added?.mean);
    if (room > MOST_PLACES) throw new Unsolved(`the law of the wait is inverted for at most ${MOST_PLACES} places`);
    const tail = (s: Complex): Complex => div(sub(ONE, this.transform(s)), s);
    const cost = transformCost(service.pieces()) + 300 * room;
    const atoms = [{ weight: this.found[0], shift: 0 }];
    const shape = { tail, cost, atoms, decay: 0, ripplePeriod: service.ripplePeriod, floor: INVERSION_FLOOR };
    return invertedLaw({ ...shape, ...this.spread() }, this.limit, added);
  }

  private transform(s: Complex): Complex {
    const { starts, room } = this;
    const { value } = transformOf(this.service.pieces(), s);
    const rests = this.rests(s, value);
    const powers = [ONE];
    for (let k = 1; k < room; k++) powers.push(mul(powers[k - 1], value));
    let sum = complex(this.found[0]);
    for (let k = 0, admitted = complex(0); k < room; k++) {
      admitted = add(admitted, mul(rests[k], powers[k]));
      sum = add(sum, scale(mul(admitted, powers[room - k - 1]), starts[room - k]));
    }
    return sum;
  }

  /** The transforms of what is left of a service at its first, second, ... arrival, recurred in the stable direction. */
  private rests(s: Complex, value: Complex): Complex[] {
    const { room } = this;
    const arriving = this.arriving();
    const factor = sub(ONE, scale(s, 1 / this.rate));
    const damping = -Math.log(abs(factor));
    const rests: Complex[] = new Array(room).fill(complex(0));
    if (damping * room < 2) {
      for (let k = 0; k < room; k++) rests[k] = div(sub(rests[k - 1] ?? value, complex(arriving[k] ?? 0)), factor);
      return rests;
    }
    let rest = complex(0);
    for (let k = Math.min(arriving.length - 1, room + Math.ceil(40 / damping)); k > 0; k--) {
      rest = add(complex(arriving[k]), mul(factor, rest));
      if (k <= room) rests[k - 1] = rest;
    }
    return rests;
  }

  private behindConstants(): Law {
    const { starts, found, room, rate, service } = this;
    const more = tails(found);
    const tail = (x: number): Value => {
      const ticks = inTicks(x, service.mean);
      const ahead = Math.floor(ticks) + 1;
      if (ahead > room) return ZERO;
      // One who finds exactly `ahead` waits longer if it came early enough in the service.
      const early = tailSums(poissonCounts(rate * service.mean * (ahead - ticks), room + 1, this.limit)).atLeast;
      let value = more[ahead];
      for (let k = 1; k <= ahead && k < early.length; k++) value += starts[ahead + 1 - k] * early[k];
      return { value, error: EMBEDDED_ACCURACY * value + UNDERFLOW_FLOOR };
    };
    return tailLaw({
      tail,
      max: room * service.mean,
      mass: (x) => (x === 0 ? rounded(found[0], EMBEDDED_ACCURACY) : ZERO),
      mean: () => rounded(this.spread().mean, EMBEDDED_ACCURACY),
      variance: () => rounded(this.spread().variance, 10 * EMBEDDED_ACCURACY),
    });
  }
}
