/**
 * The M/G/1-type chain of a batch server's workload. Its level is the slots of work in the service under way and the
 * closed batches. Its phase is the size of the open batch with the arrival phase.
 */

import { sequence } from "../../../numerics/lazy.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { fromRows, vectorTimes } from "../../../numerics/matrix.js";
import { addAt, addCopies, tails, total, unit } from "../../../numerics/pmf/index.js";
import type { TailedSequence } from "../../../numerics/structured/geometric-tail.js";
import type { FullBatchWalk } from "./full-batch-walk.js";
import { advance, overPhases, WHAT } from "./joint-pmf.js";
import { runRecursion } from "./linear-recursion.js";
import { type Closings, closingsOf, RamaswamiMatrices } from "./ramaswami-matrices.js";
import type { BatchStation } from "./station.js";

/** The rates of the events that bring work to a free server. */
export interface WorkloadSources {
  /** Starts that empty the queue, by (service time, phase). */
  readonly started: Float64Array;
  /** Idle slots by (queue, phase), in which a batch may close. */
  readonly idle: Float64Array;
}

/** The slots that end with a given amount of work, before their own closings are counted. */
export interface WorkloadLevel {
  readonly work: number;
  /** The open batch as such a slot of service begins. */
  readonly busy: Float64Array;
  /** The open batch just after closings that have raised the work to this amount. */
  readonly landed: Float64Array;
}

export class WorkloadChain {
  readonly closings: Closings;
  private readonly rises: RamaswamiMatrices;
  private readonly stay: Elimination;
  /** By phase: the open batch after an empty one has seen so many slots of work done. */
  private readonly workedOff: (slots: number) => Float64Array[];

  constructor(
    private readonly station: BatchStation,
    private readonly walk: FullBatchWalk,
  ) {
    const { width, slot, phases, limit } = station;
    this.closings = closingsOf(station);
    const { edge, overflow } = this.closings;
    this.rises = new RamaswamiMatrices(station, walk, this.closings);
    const returns = this.rises.returns();
    const exits = returns.map((law, at) => {
      const staysOpen = slot[at % phases].masses.subarray(0, overflow.rows - at + (at % phases));
      return total(staysOpen) + total(law.subarray(0, edge));
    });
    this.stay = new Elimination(fromRows(returns.map((law) => law.subarray(edge))), limit, exits);
    this.workedOff = sequence(
      slot.map((_, phase) => unit(width, phase)),
      (laws) => laws.map((law) => walk.afterSlot(law)),
    );
  }

  /** Level w: the slots that end with workload w and begin with an open batch that could close. Idle ones have w = 0. */
  closers(sources: WorkloadSources): TailedSequence {
    const stride = this.closings.overflow.rows;
    const { phases, limit } = this.station;
    const inflow = tails(overPhases(sources.started, phases));
    const step = this.recursion(sources, inflow.length + 1);
    return runRecursion({ stride, influence: this.rises.influence, inflow, step }, limit);
  }

  /** The first levels of `closers`. */
  firstClosers(sources: WorkloadSources, levels: number): Float64Array {
    const values = new Float64Array(levels * this.closings.overflow.rows);
    const step = this.recursion(sources, levels);
    for (let level = 0; level < levels; level++) step(values, level);
    return values;
  }

  /** The levels of which `closers` are given, in full and from the top down. */
  *descend({ started }: WorkloadSources, closers: Float64Array): Generator<WorkloadLevel> {
    const { width, phases, slot, limit } = this.station;
    const stride = this.closings.overflow.rows;
    const levels = closers.length / stride;
    const landings = this.landings(closers, levels);
    let busy = this.passing(started, levels);
    this.rises.addAll(busy, closers, levels - 1);
    for (let work = levels - 1; work >= 0; work--) {
      const landed = landings.subarray(work * stride, (work + 1) * stride);
      yield { work, busy, landed };
      busy = advance(busy, slot, limit, width);
      addAt(busy, 0, landed);
      addAt(busy, 0, started.subarray(work * phases, (work + 1) * phases));
    }
  }

  private recursion({ started, idle }: WorkloadSources, levels: number): (values: Float64Array, level: number) => void {
    const { phases, limit } = this.station;
    const { edge, overflow } = this.closings;
    const top = Math.min(levels, Math.max(1, started.length / phases));
    limit.hold(top * (overflow.rows + 30), WHAT);
    const inflows = new Array<Float64Array>(top);
    for (let work = top, open = this.passing(started, top); work >= 1; work--) {
      inflows[work - 1] = open.slice(edge);
      if (work === 1) break;
      open = this.walk.afterSlot(open);
      addAt(open, 0, started.subarray((work - 1) * phases, work * phases));
    }
    addAt(inflows[0], 0, idle.subarray(edge));
    return (values, level) => {
      const inflow = inflows[level] ?? new Float64Array(overflow.rows);
      this.rises.addClosing(inflow, values, level);
      values.set(this.stay.visits(inflow), level * overflow.rows);
    };
  }

  /** The open batch at the first passage of the workload down to `work`, after these starts. */
  private passing(started: Float64Array, work: number): Float64Array {
    const { width, phases, limit } = this.station;
    const open = new Float64Array(width);
    for (let at = work * phases; at < started.length; at++) {
      if (started[at] === 0) continue;
      limit.spend(2 * width + 50, WHAT);
      addAt(open, 0, this.workedOff(Math.floor(at / phases) - work)[at % phases], started[at]);
    }
    return open;
  }

  /** `WorkloadLevel.landed` for all levels, by Horner's rule over the number of batches that close in a slot. */
  private landings(closers: Float64Array, levels: number): Float64Array {
    const { width, max, service, limit } = this.station;
    const { overflow } = this.closings;
    const stride = overflow.rows;
    limit.hold(levels * (overflow.columns + 3 * stride + 30), WHAT);
    limit.spend(levels * (stride * overflow.columns + 100), WHAT);
    const overflows = Array.from({ length: levels }, (_, work) =>
      vectorTimes(closers.subarray(work * stride, (work + 1) * stride), overflow),
    );
    let landings: Float64Array = new Float64Array(closers.length);
    for (let from = Math.floor((overflow.columns - 1) / width) * width; from >= 0; from -= width) {
      for (const [work, law] of overflows.entries()) addAt(landings, work * stride, law.subarray(from, from + width));
      landings = delayed(landings, stride, service(max).pmf(), this.station);
    }
    return landings;
  }
}

/** Raises levels of `stride` entries by a service time, and keeps the first `length` entries. */
export function delayed(
  levels: Float64Array,
  stride: number,
  time: Float64Array,
  { limit }: BatchStation,
  length = levels.length,
): Float64Array {
  limit.hold(2 * length, WHAT);
  const later = new Float64Array(length);
  addCopies(later, 0, levels, stride, { weights: time, first: 0, step: 1 }, limit);
  return later;
}
