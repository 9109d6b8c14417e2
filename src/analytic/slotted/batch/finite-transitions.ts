/** Finite capacity: the transitions of the queue and the age of its open batch from one decision to the next. */

import { lazyBy } from "../../../numerics/lazy.js";
import { EMPTY, PmfSum, unit } from "../../../numerics/pmf/index.js";
import { type ArrivalKernel, advance, clipped, endOf } from "./joint-pmf.js";
import type { BatchService, BatchStation } from "./station.js";

export interface DecisionState {
  readonly waiting: number;
  /** The age of the open batch's first customer: the timeout once it no longer matters, and 0 without a timeout. */
  readonly age: number;
  readonly phase: number;
}

/** A law over (queue, phase) for each age. */
export type PmfsByAge = (Float64Array | undefined)[];

/** What an idle slot or a service does to the queue. */
export class FiniteTransitions {
  private readonly timeout: number;
  /** The arrivals of a service before its last `timeout` slots: batches that they open are overdue at its end. */
  private readonly early: (service: BatchService) => ArrivalKernel;
  private readonly known = new Map<BatchService, Map<string, PmfsByAge>>();

  constructor(private readonly station: BatchStation) {
    this.timeout = station.timeout ?? 0;
    this.early = lazyBy(({ pmf, after }) => (this.timeout > 0 ? station.mixed(pmf().subarray(this.timeout)) : after()));
  }

  /** A bound on the arrivals between two decisions. */
  mostArrivals(): number {
    const { capacity, phases, slot, service } = this.station;
    const most = this.station.batchSizes().reduce((end, size) => Math.max(end, endOf(this.early(service(size)))), 0);
    return Math.min(capacity, (most + (this.timeout + 1) * endOf(slot)) / phases);
  }

  idleSlot(state: DecisionState): PmfsByAge {
    return this.step(this.only(state, 1, []), this.station.capacity);
  }

  /** Queues are counted from `base`, the closed batches left, so that services far from the capacity share a law. */
  service(left: DecisionState, service: BatchService): { base: number; later: PmfsByAge } {
    const { max, phases, slot } = this.station;
    const state = { ...left, waiting: left.waiting % max };
    const base = left.waiting - state.waiting;
    const reach = max + (endOf(this.early(service)) + this.timeout * endOf(slot)) / phases;
    const capacity = Math.min(this.station.capacity - base, reach);
    const known = this.known.get(service) ?? new Map<string, PmfsByAge>();
    const key = `${capacity} ${state.waiting} ${state.age} ${state.phase}`;
    const later = known.get(key) ?? this.through(state, service, capacity);
    this.known.set(service, known.set(key, later));
    return { base, later };
  }

  private through(state: DecisionState, service: BatchService, capacity: number): PmfsByAge {
    const { phases, limit } = this.station;
    const pmf = service.pmf();
    const queue = unit((state.waiting + 1) * phases, state.waiting * phases + state.phase);
    let law: PmfsByAge = [];
    if (pmf.length > this.timeout) {
      law[this.timeout] = clipped(advance(queue, this.early(service), limit), phases, capacity);
    }
    for (let left = Math.min(this.timeout, pmf.length); left > 0; left--) {
      law = this.only(state, pmf[left - 1], this.step(law, capacity));
    }
    return law;
  }

  /** Adds one state to a law. */
  private only({ waiting, age, phase }: DecisionState, mass: number, law: PmfsByAge): PmfsByAge {
    const { phases } = this.station;
    if (mass > 0)
      law[age] = new PmfSum().add(unit(phases, phase, mass), waiting * phases).add(law[age] ?? EMPTY).masses;
    return law;
  }

  /** One slot. Arrivals that open a batch set the age to 0. */
  step(law: PmfsByAge, capacity: number): PmfsByAge {
    const { max, phases, width, slot, limit } = this.station;
    const later: PmfSum[] = [];
    const add = (age: number, masses: Float64Array, at: number): void => {
      if (masses.length > 0) later[age] = (later[age] ?? new PmfSum()).add(masses, at);
    };
    for (const [age, queue = EMPTY] of law.entries()) {
      for (let from = 0; from < queue.length; from += width) {
        const next = (open: Float64Array): Float64Array =>
          clipped(advance(open, slot, limit), phases, capacity - (from / width) * max);
        const open = queue.slice(from, from + width);
        if (open.every((mass) => mass === 0)) continue;
        add(0, next(open.subarray(0, phases)), from);
        if (open.length === phases) continue;
        const grown = next(open.fill(0, 0, phases));
        add(Math.min(age + 1, this.timeout), grown.subarray(0, width), from);
        add(0, grown.subarray(width), from + width);
      }
    }
    return later.map(({ masses }) => masses);
  }
}
