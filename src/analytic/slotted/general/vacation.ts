/** A vacation under an activation rule (N-policy, T-policy, set-up, shutdown), as an absorbing Markov chain. */

import { lazyBy } from "../../../numerics/lazy.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { entryCount, SPARSE_COST, type SparseMatrix } from "../../../numerics/markov/sparse.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";
import { addScaled, row, zeros } from "../../../numerics/matrix.js";
import { PmfSum, total } from "../../../numerics/pmf/index.js";
import { ARRAY_COST, ARRAY_SIZE, type WorkLimit } from "../../../numerics/work-limit.js";
import { ACTIVE, type VacationModes } from "./vacation-modes.js";

const WHAT = "the Markov chain of a vacation";
/** The work of handling one vector, beside its entries. */
const OVERHEAD = 30;

/** Vectors over the states of the environment, which is the availability and the source together. */
export interface VacationVisits {
  /** `[queue]`, by mode: the mean number of slots spent there. */
  readonly visits: readonly ReadonlyMap<number, Float64Array>[];
  /** `[queue]`: the probability of this queue when service begins. */
  readonly exits: readonly Float64Array[];
  /** `[queue]`: the probability that so many wait at the moment of switching on. */
  readonly accumulated: Float64Array;
  /** The mean length of the vacation. */
  readonly slots: number;
  /** The probability of a queue longer than those listed. */
  readonly cut: number;
}

export class VacationChain {
  /** The work of leaving one mode with one queue length. */
  readonly stepCost: number;
  private readonly sojourns = lazyBy(([stays, full]: [number, boolean]) => this.factor(stays, full), String);

  /** `arrivals[k]`: k arrivals, and a step of the environment, which has so many `states`. */
  constructor(
    readonly modes: VacationModes,
    private readonly arrivals: readonly SparseMatrix[],
    private readonly states: number,
    private readonly capacity: number,
    private readonly cutOff: number,
    private readonly limit: WorkLimit,
  ) {
    this.stepCost = SPARSE_COST * entryCount(arrivals) + 5 * arrivals.length * (states + OVERHEAD) + 3 * ARRAY_COST;
  }

  /** Neither the queue nor the mode ever goes back, so one sweep in order finds all visits. */
  visitsFrom(start: Float64Array, entries: readonly Weighted<number>[] = this.modes.entries): VacationVisits {
    const visits: Map<number, Float64Array>[] = [new Map()];
    const exits: Float64Array[] = [];
    const accumulated = new PmfSum();
    const deposit = (queue: number, mode: number, flow: Float64Array, share: number): void => {
      while (visits.length <= queue) visits.push(new Map());
      while (exits.length <= queue) exits.push(new Float64Array(this.states));
      if (mode !== ACTIVE && !visits[queue].has(mode)) visits[queue].set(mode, new Float64Array(this.states));
      addScaled(visits[queue].get(mode) ?? exits[queue], flow, share);
    };
    for (const [mode, chance] of entries) deposit(0, mode, start, chance);
    let [slots, cut, held] = [0, 0, 0];
    const negligible = this.cutOff * total(start) * 1e-6;
    for (let queue = 0; queue < visits.length; queue++) {
      this.limit.spend(10 * this.modes.list.length, WHAT);
      for (let mode = 0; mode < this.modes.list.length; mode++) {
        const inflow = visits[queue].get(mode);
        if (!inflow) continue;
        const mass = total(inflow);
        if (mass <= negligible) {
          cut += mass;
          visits[queue].delete(mode);
          continue;
        }
        held += 2 * this.states + 4 * ARRAY_SIZE;
        this.limit.hold(held, WHAT);
        inflow.set(this.stay(queue, mode, inflow));
        slots += total(inflow);
        this.leave(queue, mode, inflow, (longer, next, flow, share) => {
          deposit(longer, next, flow, share);
          if (this.isOn(next) && !this.isOn(mode)) accumulated.addOne(longer, share * total(flow));
        });
      }
    }
    while (exits.length > 1 && total(exits[exits.length - 1]) + cut <= this.cutOff * total(start)) {
      cut += total(exits.pop() as Float64Array);
    }
    return { visits, exits, accumulated: accumulated.masses, slots, cut };
  }

  private isOn(mode: number): boolean {
    return mode === ACTIVE || this.modes.list[mode].kind === "setup";
  }

  private stay(queue: number, mode: number, inflow: Float64Array): Float64Array {
    const stays = this.modes.next[mode][this.modes.status(queue)].find(([next]) => next === mode)?.[1];
    return stays ? this.sojourns([stays, queue === this.capacity]).visits(inflow) : inflow;
  }

  private leave(
    queue: number,
    mode: number,
    visits: Float64Array,
    reach: (queue: number, mode: number, flow: Float64Array, share: number) => void,
  ): void {
    this.limit.spend(this.stepCost, WHAT);
    const flow = new Float64Array(this.states);
    for (let count = 0; count < this.arrivals.length; count++) {
      if (this.arrivals[count].size === 0) continue;
      const longer = Math.min(this.capacity, queue + count);
      this.arrivals[count].addVectorTimes(visits, flow.fill(0));
      for (const [next, chance] of this.modes.next[mode][this.modes.status(longer)]) {
        if (longer > queue || next !== mode) reach(longer, next, flow, chance);
      }
    }
  }

  /** The slots that change neither the queue nor the mode. */
  private factor(stays: number, full: boolean): Elimination {
    const moves = zeros(this.states);
    const exits = new Float64Array(this.states);
    for (const [count, term] of this.arrivals.entries()) {
      const kept = count === 0 || full ? stays : 0;
      term.each((from, to, chance) => {
        row(moves, from)[to] += kept * chance;
        exits[from] += (1 - kept) * chance;
      });
    }
    return new Elimination(moves, this.limit, exits);
  }
}
