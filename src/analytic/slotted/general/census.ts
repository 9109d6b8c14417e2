/** The laws that are read straight from the steady state. */

import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { pmfLaw } from "../../shared/laws.js";
import type { Law } from "../../solver.js";
import { headcount } from "./crowd.js";
import { OVER } from "./duration.js";
import type { Steady } from "./steady.js";

/** Shares of slots. */
export interface Census {
  readonly system: Float64Array;
  readonly queue: Float64Array;
  readonly serving: Float64Array;
  /** `system` jointly with the phase of the slot. */
  readonly byPhase: Readonly<Record<CyclePhase, Float64Array>>;
  /** `[queue × source phases + phase]`: what the arrivals of a slot meet. */
  readonly met: Float64Array;
  /** By source phase, with nobody present. */
  readonly empty: Float64Array;
  /** The mean number of servers occupied. */
  readonly occupied: number;
  /** By size: the services that end, per slot. */
  readonly completions: Float64Array;
}

export function censusOf(steady: Steady, limit: WorkLimit): Census {
  const { awake, dormant, station, service, source, line, surroundings } = steady;
  limit.spend(
    awake.length * station.configurations.length * (10 * surroundings + 30),
    "counting the customers in each state",
  );
  const mostServed = service.servers * service.largest;
  const longest = Math.max(awake.length + service.largest - 1, dormant?.visits.length ?? 0);
  const [system, empty, accumulating, busy] = [0, 1, 2, 3].map(() => new Float64Array(longest + mostServed));
  const census = {
    system,
    queue: new Float64Array(longest),
    serving: new Float64Array(mostServed + 1),
    byPhase: { empty, accumulating, busy },
    met: new Float64Array(longest * source.phases),
    empty: new Float64Array(source.phases),
    occupied: 0,
    completions: new Float64Array(service.largest + 1),
  };
  /** Returns the share in which the line is up as well, and the whole. */
  const count = (queue: number, serving: number, shares: Float64Array, at: number): [working: number, all: number] => {
    let [working, all] = [0, 0];
    for (let state = 0; state < surroundings; state++) {
      const share = shares[at + state];
      all += share;
      working += share * line.up[Math.floor(state / source.phases)];
      census.met[queue * source.phases + (state % source.phases)] += share;
      if (queue + serving === 0) census.empty[state % source.phases] += share;
    }
    census.queue[queue] += all;
    census.serving[serving] += all;
    system[queue + serving] += all;
    (serving > 0 ? busy : queue > 0 ? accumulating : empty)[queue + serving] += all;
    return [working, all];
  };
  for (const [number, { crowd, held }] of station.configurations.entries()) {
    const serving = crowd.reduce((sum, [phase, members]) => sum + members * service.sizes[phase], 0);
    let [working, all] = [0, 0];
    for (let level = number < station.open ? 0 : awake.length - 1; level >= 0; level--) {
      const shares = count(level + held, serving, awake[level], number * surroundings);
      working += shares[0];
      all += shares[1];
    }
    census.occupied += all * headcount(crowd);
    for (const [phase, members] of crowd) {
      const { next, leaves } = service.phases[phase];
      if (next === OVER) census.completions[service.sizes[phase]] += working * members * leaves;
    }
  }
  for (const [queue, modes] of dormant?.visits.entries() ?? [])
    for (const shares of modes.values()) count(queue, 0, shares, 0);
  return census;
}

/** The law in proportion to `shares`, which are per slot. */
export function lawOf(steady: Steady, shares: Float64Array, min: number, max: number): Law {
  const mass = total(shares);
  if (mass === 0) throw new Unsolved("it never occurs in the long run");
  return pmfLaw(
    shares.map((share) => share / mass),
    {
      min,
      max,
      relativeError: steady.relativeError,
      absoluteError: steady.misplaced / mass,
      cutOff: steady.beyond / mass,
    },
  );
}
