/** The idle period of a batch server: from a decision at which no full batch waits until the next start. */

import { lazyBy } from "../../../numerics/lazy.js";
import { Elimination } from "../../../numerics/markov/elimination.js";
import { fromRows, identity, type Matrix, vectorTimes } from "../../../numerics/matrix.js";
import { addAt, total } from "../../../numerics/pmf/index.js";
import { advance, isNegligible, WHAT } from "./joint-pmf.js";
import type { BatchStation } from "./station.js";
import type { WorkloadLevel } from "./workload-chain.js";

/** Rates of decisions with no full batch, by (queue, phase). */
export interface PartialDecisions {
  readonly starts: Float64Array;
  readonly idle: Float64Array;
}

export interface Idling extends PartialDecisions {
  /** With a timeout: the decisions at which the first customer has age 0. */
  readonly fresh: Float64Array;
  /** With a timeout: the idle slots in which somebody waits, by the age of the first. */
  readonly idleByAge: readonly Float64Array[];
}

/** What a free server does with these queues. Once `overdue`, it starts anything but an empty batch. */
export function decide(station: BatchStation, free: Float64Array, overdue = false): PartialDecisions {
  const { phases, threshold } = station;
  const starts = free.slice();
  const idle = new Float64Array(free.length);
  for (let at = 0; at < Math.min(free.length, (overdue ? 1 : threshold) * phases); at++) {
    const chance = station.startChance(Math.floor(at / phases));
    starts[at] = free[at] * chance;
    idle[at] = free[at] * (1 - chance);
  }
  return { starts, idle };
}

/**
 * Open batches by the work ahead of them when they were opened, which is their age when the server is next free.
 * The last entry holds all that were opened earlier, as they are when `timeout` slots of work remain. Without a
 * timeout, one entry holds them all. `levels` must descend from one below the timeout.
 */
export function openings(station: BatchStation, levels: Iterable<WorkloadLevel>): Float64Array[] {
  const { timeout, phases, width, slot, limit } = station;
  const opened: Float64Array[] = [];
  for (const { work, busy, landed } of levels) {
    if (timeout === undefined) return [advance(busy, slot, limit, width)];
    if (work === timeout - 1) opened[timeout] = busy.slice().fill(0, 0, phases);
    const open = advance(busy.subarray(0, phases), slot, limit, width);
    addAt(open, 0, landed);
    opened[work] = work > 0 ? open.fill(0, 0, phases) : open;
  }
  return opened;
}

/** Returns the function that follows `openings` to the next start, or until a batch closes. */
export function idleFollower(station: BatchStation): (opened: readonly Float64Array[]) => Idling {
  const { timeout, threshold, phases, width, slot, limit } = station;
  const arriving = slot.map(({ masses }) => masses.subarray(phases));
  const decisionsUntilChange = lazyBy((chance: number): Matrix => {
    const stays = fromRows(slot.map(({ masses }) => masses.slice(0, phases).map((move) => move * (1 - chance))));
    const exits = arriving.map((law) => chance + (1 - chance) * total(law));
    return new Elimination(stays, limit, exits).accumulate(identity(phases));
  });

  /** Adds the decisions that follow idle slots with fewer than `ceiling` waiting. */
  const withRepeats = (first: Float64Array, ceiling: number): Float64Array => {
    const free = first.slice();
    for (let waiting = 0; waiting < ceiling; waiting++) {
      const [at, chance] = [waiting * phases, station.startChance(waiting)];
      limit.spend(phases * Math.min(width, arriving[0].length) + 200, WHAT);
      free.set(vectorTimes(free.subarray(at, at + phases), decisionsUntilChange(chance)), at);
      for (const [phase, law] of arriving.entries()) addAt(free, at + phases, law, free[at + phase] * (1 - chance));
    }
    return free;
  };

  return (opened) => {
    const fresh = withRepeats(opened[0], timeout === undefined ? threshold : 1);
    const { starts, idle } = decide(station, fresh);
    const idleByAge: Float64Array[] = timeout === undefined ? [] : [idle.slice().fill(0, 0, phases)];
    for (let age = 1; age <= (timeout ?? 0); age++) {
      const free = advance(idleByAge[age - 1], slot, limit, width);
      if (opened[age] && !isNegligible(opened[age])) {
        addAt(free, 0, advance(opened[age], station.fewIn(age), limit, width));
      }
      const decided = decide(station, free, age === timeout);
      addAt(starts, 0, decided.starts);
      addAt(idle, 0, decided.idle);
      idleByAge.push(decided.idle);
    }
    return { starts, idle, fresh, idleByAge };
  };
}
