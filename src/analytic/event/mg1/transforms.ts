/** The transforms of the work and the waits in M/GI/1, written so that nothing cancels near load 1 (Takagi 1991). */

import { add, type Complex, complex, div, mul, scale, ZERO } from "../../../numerics/complex.js";
import { attempt } from "../../../numerics/lazy.js";
import { rootAbove } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { GroupSize, Traffic } from "../shared/inputs.js";
import type { TailTransform } from "../shared/inversion.js";
import { LIST_FLOOR, type Pieces, type RandomTime } from "../shared/random-time.js";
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

/** A time that is always 0. */
export const NO_TIME: TailTransform = {
  tail: () => ZERO,
  cost: 0,
  decay: Infinity,
  atoms: [{ weight: 1, shift: 0 }],
  floor: 0,
};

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
      decay: decayRoot(balance, service, load, this.limit, 200 * (sizes?.length ?? 0)),
      atoms: [{ weight: 1 - load, shift: 0 }],
      drops: sizes ? [] : weighted(service.atoms(), rate * (1 - load)),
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

  /** The work present, plus the rest of a service of the `lower` classes, which a busy server finishes first. */
  workBehind(lower: Traffic | undefined): TailTransform {
    const work = this.work();
    if (!lower) return work;
    const { rate, service, load } = this;
    const idle = 1 - load - lower.rate * lower.service.mean;
    const tail = (s: Complex): Complex => {
      const brought = scale(this.at(s).excess, rate);
      const residual = scale(transformOf(lower.service.pieces(), s).excess, lower.rate);
      return div(add(brought, residual), add(complex(1 - load), mul(s, brought)));
    };
    return {
      tail,
      cost: work.cost + transformCost(lower.service.pieces()),
      decay: Math.min(work.decay, lower.service.decay * SAFETY),
      atoms: [{ weight: idle, shift: 0 }],
      drops: [...weighted(service.atoms(), rate * idle), ...weighted(lower.service.atoms(), lower.rate)],
      floor: Math.max(work.floor, lower.service.floor),
    };
  }

  /** The rest of the service in progress, which is 0 while the server is idle. */
  residual(): TailTransform {
    const tail = (s: Complex): Complex => scale(this.at(s).excess, this.rate);
    return { ...thenServed(NO_TIME, this.service), tail, atoms: [{ weight: 1 - this.load, shift: 0 }] };
  }

  private at(s: Complex): Transform {
    return transformOf(this.service.pieces(), s);
  }

  private workTail(s: Complex, excess: Complex): Complex {
    const brought = scale(excess, this.rate);
    return div(brought, add(complex(1 - this.load), mul(s, brought)));
  }

  private refuseAtoms(): void {
    if (this.service.atoms().length > 0)
      throw new Unsolved("its law has jumps, at which a transform cannot be inverted");
  }
}

/** A time whose only atom is at 0, followed by an independent service. */
export function thenServed(time: TailTransform, service: RandomTime): TailTransform {
  return {
    tail(s) {
      const own = transformOf(service.pieces(), s);
      return add(own.tail, mul(own.value, time.tail(s)));
    },
    cost: time.cost + transformCost(service.pieces()),
    decay: Math.min(time.decay, service.decay * SAFETY),
    atoms: weighted(service.atoms(), time.atoms[0].weight),
    ripplePeriod: service.ripplePeriod,
    floor: Math.max(time.floor, service.floor),
  };
}

/** Where a function that is positive at 0 changes sign, short of the service time's own decay rate. */
export function decayRoot(
  f: (x: number) => number,
  service: RandomTime,
  load: number,
  limit: WorkLimit,
  furtherCost = 0,
): number {
  if (service.decay === 0) return 0;
  limit.spend(100 * (transformCost(service.pieces()) + furtherCost), "finding how fast a tail falls");
  const signed = (x: number): number => (f(x) > 0 ? 1 : -1);
  const ceiling = service.decay * SAFETY;
  return attempt(() => rootAbove(signed, 0, (1 - load) / service.mean, ceiling)) ?? (ceiling < Infinity ? ceiling : 0);
}

function weighted(pieces: Pieces, factor: number): Pieces {
  return pieces.map((piece) => ({ ...piece, weight: factor * piece.weight }));
}
