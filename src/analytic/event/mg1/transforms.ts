/** The transforms of waits and busy periods in M/GI/1, written so that nothing cancels near load 1 (Takagi 1991). */

import { abs, add, type Complex, complex, div, mul, ONE, scale, sub, ZERO } from "../../../numerics/complex.js";
import { attempt } from "../../../numerics/lazy.js";
import { rootAbove } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { GroupSize } from "../shared/inputs.js";
import type { TailTransform } from "../shared/inversion.js";
import { LIST_FLOOR, type RandomTime } from "../shared/random-time.js";
import {
  INSTANT,
  inSeries,
  ofCore,
  randomSum,
  type Transform,
  transformCost,
  transformOf,
} from "../shared/transform.js";

/** Keeps a decay rate clear of the singularity that sets it. */
const SAFETY = 1 - 1e-6;

export class Mg1Transforms {
  private readonly load: number;

  /** `rate` counts groups. */
  constructor(
    private readonly rate: number,
    private readonly service: RandomTime,
    private readonly group: GroupSize,
    private readonly limit: WorkLimit,
  ) {
    this.load = rate * group.factorial[0] * service.mean;
  }

  /** The work present, in time (Pollaczek and Khinchine). */
  work(): TailTransform {
    const { rate, service, load } = this;
    const sizes = this.group.sizes();
    const brought = (s: Complex): Complex => (sizes ? randomSum(this.at(s), sizes) : this.at(s)).excess;
    const balance = (x: number): number => 1 - load - rate * x * brought(complex(-x)).re;
    return {
      tail: (s) => this.workTail(s, brought(s)),
      cost: transformCost(service.pieces()) + 200 * (sizes?.length ?? 0),
      decay: this.rootOf(balance),
      atoms: [{ weight: 1 - load, shift: 0 }],
      drops: sizes ? [] : service.atoms().map(({ weight, shift }) => ({ weight: weight * rate * (1 - load), shift })),
      ripplePeriod: sizes && service.ripplePeriod,
      floor: sizes ? LIST_FLOOR : service.floor,
    };
  }

  /** The wait under FIFO: the work found, plus that of the members ahead in the customer's group. */
  wait(): TailTransform {
    const work = this.work();
    if (!this.group.sizes()) return work;
    this.refuseAtoms();
    const ahead = this.group.ahead();
    const tail = (s: Complex): Complex => {
      const own = randomSum(this.at(s), ahead);
      return add(own.tail, mul(own.value, work.tail(s)));
    };
    return { ...work, tail, cost: 2 * work.cost, atoms: [{ weight: (1 - this.load) * ahead[0], shift: 0 }] };
  }

  /** The wait under FIFO and an N-policy: the server stays off until `n` wait. */
  waitWithThreshold(n: number): TailTransform {
    const { rate, service, load } = this;
    if (service.variance > 0) this.refuseAtoms();
    const work = this.work();
    const tail = (s: Complex): Complex => {
      const one = this.at(s);
      const gap = ofCore({ dist: "gamma", shape: 1, mean: 1 / rate }, s);
      // After step k: the summed waits of k customers who find the server off, and the total of k services.
      let findingOff = ZERO;
      let services = INSTANT;
      for (let k = 0; k < n; k++) {
        findingOff = add(add(scale(gap.tail, k), mul(gap.value, findingOff)), services.tail);
        services = inSeries(services, one);
      }
      const residual = add(services.excess, mul(services.tail, this.workTail(s, one.excess)));
      return add(scale(findingOff, (1 - load) / n), scale(residual, rate / n));
    };
    const atoms = service.variance === 0 ? [{ weight: (1 - load) / n, shift: (n - 1) * service.mean }] : [];
    // Their tail stays near 1 for n gaps. Stronger exponential tilting would alias that onto earlier times.
    const decay = Math.min(work.decay, rate * Math.min(SAFETY, 3 / n));
    return { tail, atoms, decay, cost: work.cost + 300 * n, ripplePeriod: service.ripplePeriod, floor: service.floor };
  }

  busyPeriod(): TailTransform {
    this.refuseAtoms();
    return this.delayCycle(this.rate, [], (one, stretch) => mul(one.tail, stretch));
  }

  waitUnderLifo(): TailTransform {
    const { rate, load } = this;
    return this.delayCycle(rate, [{ weight: 1 - load, shift: 0 }], (one, stretch) =>
      scale(mul(one.excess, stretch), rate),
    );
  }

  /** The wait of a class with the share `own` of arrivals, behind the share `higher` (Kesten and Runnenburg 1957). */
  waitOfClass(higher: number, own: number): TailTransform {
    const { rate, service, load } = this;
    const share = higher + own;
    const slack = (root: Complex, one: Transform): Complex =>
      add(complex(1 - share * load), scale(mul(root, one.excess), share * rate));
    const pole = this.rootOf((x) => slack(complex(-x), this.at(complex(-x))).re);
    const shape = this.delayCycle(
      higher * rate,
      [{ weight: 1 - load, shift: 0 }],
      (one, stretch, root) => div(scale(mul(one.excess, stretch), rate), slack(root, one)),
      pole,
    );
    const drops = service.atoms().map(({ weight, shift }) => ({ weight: weight * rate * (1 - share * load), shift }));
    return higher > 0 ? shape : { ...shape, drops, ripplePeriod: undefined };
  }

  /**
   * A delay cycle: a time extended by the busy periods of arrivals at `rate`. Its transform is read at the root of
   * root (1 - rate × tail(root)) = s, and `stretch` is root / s. It has no singularity for roots above -`pole`.
   */
  private delayCycle(
    rate: number,
    atoms: TailTransform["atoms"],
    tailAt: (one: Transform, stretch: Complex, root: Complex) => Complex,
    pole = Infinity,
  ): TailTransform {
    const { service } = this;
    const free = (one: Transform): Complex => sub(ONE, scale(one.tail, rate));
    const image = (x: number): number => x * free(this.at(complex(-x))).re;
    const branch = rate === 0 ? Infinity : this.rootOf((x) => image(x * 1.001 + 1e-9 / service.mean) - image(x));
    const edge = Math.min(branch, pole);
    const tail = (s: Complex): Complex => {
      const root = secant((z) => sub(mul(z, free(this.at(z))), s), s, -branch, rate);
      const one = this.at(root);
      return tailAt(one, div(ONE, free(one)), root);
    };
    const cost = 10 * transformCost(service.pieces());
    return {
      tail,
      atoms,
      cost,
      decay: edge === 0 ? 0 : image(edge),
      ripplePeriod: service.ripplePeriod,
      floor: service.floor,
    };
  }

  private at(s: Complex): Transform {
    return transformOf(this.service.pieces(), s);
  }

  private workTail(s: Complex, excess: Complex): Complex {
    const brought = scale(excess, this.rate);
    return div(brought, add(complex(1 - this.load), mul(s, brought)));
  }

  /** Where a function that is positive at 0 changes sign, short of the service time's own decay rate. */
  private rootOf(f: (x: number) => number): number {
    const { decay, mean } = this.service;
    if (decay === 0) return 0;
    const each = transformCost(this.service.pieces()) + 200 * (this.group.sizes()?.length ?? 0);
    this.limit.spend(100 * each, "finding how fast a tail falls");
    const signed = (x: number): number => (f(x) > 0 ? 1 : -1);
    const ceiling = decay * SAFETY;
    return attempt(() => rootAbove(signed, 0, (1 - this.load) / mean, ceiling)) ?? (ceiling < Infinity ? ceiling : 0);
  }

  private refuseAtoms(): void {
    if (this.service.atoms().length > 0)
      throw new Unsolved("its law has jumps, at which a transform cannot be inverted");
  }
}

/** The only root of `f` right of `edge`. Where a secant step would cross `edge`, the contraction z - f(z) is used. */
function secant(f: (z: Complex) => Complex, s: Complex, edge: number, rate: number): Complex {
  if (rate === 0) return s;
  let before = complex(Math.max(0, s.re) + rate, s.im);
  let atBefore = f(before);
  let z = sub(before, atBefore);
  for (let step = 0; step < 200; step++) {
    const value = f(z);
    const move = div(mul(value, sub(z, before)), sub(value, atBefore));
    if (abs(value) <= 1e-15 * abs(z)) return abs(move) < 1e-9 * abs(z) ? sub(z, move) : z;
    [before, atBefore] = [z, value];
    z = sub(z, z.re - move.re > edge ? move : value);
  }
  throw new Unsolved("the busy period's transform did not converge");
}
