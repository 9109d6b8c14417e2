/** Follows tagged customers from their arrival slot to the start of their batch. All masses are rates per slot. */

import { lazy } from "../../../numerics/lazy.js";
import { dot } from "../../../numerics/matrix.js";
import { addAt, mix, PmfSum, total } from "../../../numerics/pmf/index.js";
import { sumOfSequence, type TailedSequence } from "../../../numerics/structured/geometric-tail.js";
import { decide } from "./idling.js";
import { advance, clipped, isNegligible, WHAT } from "./joint-pmf.js";
import type { BatchStation } from "./station.js";

export interface WaitRates {
  readonly queueing: TailedSequence;
  /** Customers whose batch is full when the server gets to it, by their wait. */
  readonly prompt: TailedSequence;
  /** The others: for each final size of the batch, by their wait. */
  readonly others: () => readonly Float64Array[];
  readonly postponing: () => Float64Array;
}

/** For each wait so far: the customers whose open batch a free server has reached, by (size of the batch, phase). */
export type OpenBatchesByWait = (Float64Array | undefined)[];

/** Customers are followed until less than this share of them is left. */
const NEGLIGIBLE_SHARE = 1e-32;

export function enter(entries: OpenBatchesByWait, slots: number, open: Float64Array): void {
  const known = entries[slots];
  if (known) addAt(known, 0, open);
  else if (!isNegligible(open)) entries[slots] = open;
}

/** Lets the open batch grow for a number of slots. Returns the mass that fills up and the law of the rest. */
export function grown(
  station: BatchStation,
  open: Float64Array,
  slots: number,
): { filled: number; rest?: Float64Array } {
  if (station.fillTime(slots + 1) <= slots) return { filled: total(open) };
  const rest = advance(open, station.fewIn(slots), station.limit, station.width);
  return { filled: dot(open, station.fillsWithin(slots)), rest };
}

/** The starts of tagged customers, by the size of their batch and by slot. */
class Starts {
  private readonly bySize: PmfSum[];

  constructor(private readonly station: BatchStation) {
    this.bySize = Array.from({ length: station.max + 1 }, () => new PmfSum());
  }

  /** Applies the start rule slot after slot to the entries. At the slot `deadline` the timeout expires. */
  postpone(entries: OpenBatchesByWait, deadline = Infinity): void {
    const { slot: arrivals, max, phases, width, capacity, rate, threshold, limit } = this.station;
    let idle: Float64Array = new Float64Array(0);
    for (let slot = 0; slot < entries.length || total(idle) > NEGLIGIBLE_SHARE * rate; slot++) {
      const entering = entries[slot];
      if (!entering && isNegligible(idle)) continue;
      limit.hold(4 * slot * (max - threshold + 2), WHAT);
      limit.spend(40 * width + 3000, WHAT);
      const free = new PmfSum().add(clipped(advance(idle, arrivals, limit), phases, capacity));
      const decided = decide(this.station, (entering ? free.add(entering) : free).masses, slot >= deadline);
      for (let at = 0; at < decided.starts.length; at++)
        this.bySize[Math.min(max, Math.floor(at / phases))].addOne(slot, decided.starts[at]);
      idle = decided.idle.subarray(0, threshold * phases);
    }
  }

  get masses(): Float64Array[] {
    return this.bySize.map(({ masses }) => masses);
  }
}

/**
 * Follows the customers whose batch is not full when the server gets to it. `byAge` gives their entries by queueing
 * wait, for each age of the batch at their arrival.
 */
export function withPostponed(
  station: BatchStation,
  { queueing, prompt }: Pick<WaitRates, "queueing" | "prompt">,
  byAge: () => Iterable<readonly [age: number, OpenBatchesByWait]>,
): WaitRates {
  const { timeout } = station;
  const deadline = (age: number): number => (timeout ?? Infinity) - age;
  const followed = lazy(() => {
    const starts = new Starts(station);
    const byAgeWhenReached: OpenBatchesByWait = [];
    for (const [age, entries] of byAge()) {
      starts.postpone(entries, deadline(age));
      for (const [wait, open] of entries.entries()) {
        if (open) enter(byAgeWhenReached, Math.min(age + wait, timeout ?? 0), open.slice());
      }
    }
    return { others: starts.masses, byAgeWhenReached };
  });
  const postponing = (): Float64Array => {
    const starts = new Starts(station);
    for (const [age, open] of followed().byAgeWhenReached.entries()) if (open) starts.postpone([open], deadline(age));
    return mix([[sumOfSequence(prompt)], ...starts.masses]);
  };
  return { queueing, prompt, others: () => followed().others, postponing };
}
