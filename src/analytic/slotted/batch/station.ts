/** A batch server with D-BMAP arrivals, and the kernels of the arrivals in a slot, a service and other periods. */

import type { Distribution } from "../../../distributions/distribution.js";
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { flush } from "../../../numerics/convergence.js";
import { lazy, lazyBy, sequence } from "../../../numerics/lazy.js";
import { reachableStates } from "../../../numerics/markov/state-space.js";
import { dot, type Matrix, row, submatrix, sumOfMatrices } from "../../../numerics/matrix.js";
import { PmfSum, proportions, tails, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { evaluate } from "../../../scenario/expression/formula.js";
import { arrivalRate } from "../../../scenario/model/arrival-rate.js";
import { common } from "../../../scenario/model/classes.js";
import type { Batch, SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { matricesOf } from "../arrivals/dbmap.js";
import {
  type ArrivalKernel,
  composeKernels,
  endOf,
  identityKernel,
  isEmptyKernel,
  timesCount,
  WHAT,
  windowOf,
} from "./joint-pmf.js";

/** The truncation tolerance for the pmf of a count of arrivals or of a service time. */
export const CUT_OFF = 1e-29;

/** The time to serve a batch. Sizes with the same law share one. */
export interface BatchService {
  readonly spec: DistributionSpec;
  readonly time: Distribution;
  readonly pmf: () => Float64Array;
  /** The arrivals until it ends. */
  readonly after: () => ArrivalKernel;
  /** The arrivals since its start, summed over the slot boundaries at which it is under way. */
  readonly during: () => ArrivalKernel;
}

export type BatchModel = SlottedModel & { readonly server: { readonly batch: Batch } };

export const isBatch = (model: SlottedModel): model is BatchModel => model.server.batch !== undefined;

export class BatchStation {
  readonly max: number;
  readonly threshold: number;
  /** It is at least 1, and undefined where it has no effect. */
  readonly timeout: number | undefined;
  readonly rate: number;
  /** The matrices of the arrivals, a D-BMAP that starts in phase 0. */
  readonly matrices: readonly Matrix[];
  readonly phases: number;
  /** The number of entries of a joint law over the counts below `max`. */
  readonly width: number;
  readonly slot: ArrivalKernel;
  /** `slot`, weighted by the count: the slot in which a given customer arrives. */
  readonly sizeBiasedSlot: ArrivalKernel;
  /** The arrivals of a number of slots. */
  readonly arrivalsIn: (slots: number) => ArrivalKernel;
  /** The same, as long as they are fewer than `max`. */
  readonly fewIn: (slots: number) => ArrivalKernel;
  /** For each count below `max` and phase: the chance to reach `max` within a number of slots. */
  readonly fillsWithin: (slots: number) => Float64Array;
  readonly service: (size: number) => BatchService;
  private readonly belowThreshold: Float64Array;
  private unfilledUntil = 0;

  constructor(
    readonly model: BatchModel,
    readonly limit: WorkLimit,
    readonly capacity = model.queue.capacity ?? Infinity,
  ) {
    const { batch, time } = model.server;
    this.max = batch.max;
    this.threshold = batch.timeout === 0 ? Math.min(1, batch.threshold) : batch.threshold;
    this.rate = arrivalRate(model);
    this.matrices = arrivalMatrices(model, this.rate, limit);
    this.phases = this.matrices[0].rows;
    this.width = this.max * this.phases;
    this.slot = slotKernel(this.matrices);
    this.sizeBiasedSlot = this.slot.map(({ masses }) => ({ first: 0, masses: timesCount(masses, this.phases) }));
    this.arrivalsIn = this.powers(Infinity);
    this.fewIn = this.powers(this.width);
    const filling = this.chancesToFill();
    this.fillsWithin = sequence<Float64Array>(new Float64Array(this.width), (later) =>
      this.slotEarlier(later, filling),
    );
    const serviceOf = lazyBy((spec: DistributionSpec) => this.serviceOf(spec), JSON.stringify);
    this.service = lazyBy((size: number) => serviceOf(specAt(common(time), { n: size })));
    this.belowThreshold = new Float64Array(this.threshold).map((_, n) => evaluate(batch.startProbability, () => n));
    this.timeout = this.canExpire(batch.timeout) ? batch.timeout : undefined;
  }

  /** The chance that a free server starts with this many waiting, if the timeout has not expired. */
  startChance(waiting: number): number {
    return waiting >= this.threshold ? 1 : this.belowThreshold[waiting];
  }

  canStart(size: number): boolean {
    return this.startChance(size) > 0 || (size > 0 && this.model.server.batch.timeout !== undefined);
  }

  /** The sizes of the batches that can start, in ascending order. */
  batchSizes(): number[] {
    const sizes = Array.from({ length: Math.min(this.max, this.capacity) + 1 }, (_, size) => size);
    return sizes.filter((size) => this.canStart(size));
  }

  /** The slots, at most `maxSlots`, after which the chance that a batch has not filled is negligible. */
  fillTime(maxSlots: number): number {
    while (this.unfilledUntil < maxSlots && !isEmptyKernel(this.fewIn(this.unfilledUntil))) this.unfilledUntil++;
    return Math.min(maxSlots, this.unfilledUntil);
  }

  /** The arrivals of t slots, summed over t with these weights. */
  mixed(weights: Float64Array): ArrivalKernel {
    const { phases } = this;
    return this.slot.map((_, phase) => {
      const periods = new Float64Array(weights.length * phases);
      for (let slots = 0; slots < weights.length; slots++) periods[slots * phases + phase] = weights[slots];
      return windowOf(this.arrivalsOver(periods), phases, 0, CUT_OFF / 100);
    });
  }

  /** The arrivals during periods that are weighted by (length in slots, phase at the start). */
  arrivalsOver(periods: Float64Array): Float64Array {
    const sum = new PmfSum();
    periods.forEach((weight, at) => {
      if (weight === 0) return;
      const { first, masses } = this.arrivalsIn(Math.floor(at / this.phases))[at % this.phases];
      this.limit.spend(2 * masses.length + 50, WHAT);
      sum.add(masses, first, weight);
    });
    return sum.masses;
  }

  private canExpire(timeout: number | undefined): boolean {
    if (timeout === undefined || this.threshold <= 1) return false;
    return this.capacity < this.threshold || this.fillTime(timeout) === timeout;
  }

  private serviceOf(spec: DistributionSpec): BatchService {
    const time = distribution(spec);
    const pmf = lazy(() => time.pmf(CUT_OFF, this.limit));
    return { spec, time, pmf, after: lazy(() => this.mixed(pmf())), during: lazy(() => this.mixed(tails(pmf()))) };
  }

  private powers(end: number): (slots: number) => ArrivalKernel {
    let held = 0;
    return sequence(identityKernel(this.phases), (shorter) => {
      if (isEmptyKernel(shorter)) return shorter;
      const longer = composeKernels(shorter, this.slot, this.limit, end);
      for (const { masses } of longer) held += masses.length + 40;
      this.limit.hold(2 * held, WHAT);
      return longer;
    });
  }

  private chancesToFill(): Float64Array {
    const beyond = this.slot.map(({ masses }) => tails(masses));
    return new Float64Array(this.width).map((_, at) => {
      const phase = at % this.phases;
      return beyond[phase][this.width - at + phase - 1] ?? 0;
    });
  }

  private slotEarlier(later: Float64Array, filling: Float64Array): Float64Array {
    this.limit.spend(this.width * (Math.min(this.width, endOf(this.slot)) + 40), WHAT);
    return filling.map((chance, at) => {
      const phase = at % this.phases;
      const from = at - phase;
      return chance + dot(this.slot[phase].masses.subarray(0, this.width - from), later.subarray(from));
    });
  }
}

function arrivalMatrices({ arrivals }: BatchModel, rate: number, limit: WorkLimit): Matrix[] {
  if (!(rate > 0)) throw new Unsolved("the arrival rate is 0");
  // The tolerance applies to each slot, so rare arrivals need a smaller one to be as accurate per customer.
  const matrices = matricesOf(arrivals, limit, CUT_OFF * Math.min(1, rate));
  if (!matrices) throw new Unsolved("these arrivals have no description with finitely many phases");
  // Transient phases are kept: one odd first arrival can leave a queue of pairs odd for ever.
  const phases = reachableStates(sumOfMatrices(matrices));
  return matrices.map((matrix) => submatrix(matrix, phases, phases));
}

/** The kernel of one slot. Its windows all begin at count 0. */
function slotKernel(matrices: readonly Matrix[]): ArrivalKernel {
  const phases = matrices[0].rows;
  return Array.from({ length: phases }, (_, phase) => {
    let counts = matrices.length;
    while (counts > 1 && total(row(matrices[counts - 1], phase)) === 0) counts--;
    const masses = new Float64Array(counts * phases);
    for (let n = 0; n < counts; n++) masses.set(row(matrices[n], phase), n * phases);
    flush(masses);
    return { first: 0, masses: proportions(masses) };
  });
}
