/** The marginal distributions of the steady state: the numbers in the system, in the queue and in service. */

import { proportions, total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { pmfLaw } from "../../shared/laws.js";
import { ABSORBED } from "../../shared/phase-type/phases.js";
import type { Law } from "../../solver.js";
import type { SolvedChain } from "./steady-state.js";

/** Shares of slots. */
export interface SlotMarginals {
  readonly system: Float64Array;
  readonly queue: Float64Array;
  readonly serving: Float64Array;
  /** `system` jointly with the phase of the cycle. */
  readonly byPhase: Readonly<Record<CyclePhase, Float64Array>>;
  /** `[queue × source phases + phase]`: the queue that the arrivals of a slot find. */
  readonly seenByArrivals: Float64Array;
  /** By source phase, with nobody present. */
  readonly empty: Float64Array;
  /** The mean number of servers occupied. */
  readonly occupied: number;
  /** By size: the services that end, per slot. */
  readonly completions: Float64Array;
}

export function slotMarginals(solved: SolvedChain, limit: WorkLimit): SlotMarginals {
  const { levels, vacation, servers, service, source, availability, environment } = solved;
  limit.spend(levels.length * servers.configurations.length * (10 * environment + 30), "summing over its Markov chain");
  const mostServed = service.servers * service.largest;
  const longest = Math.max(levels.length + service.largest - 1, vacation?.visits.length ?? 0);
  const [system, empty, accumulating, busy] = [0, 1, 2, 3].map(() => new Float64Array(longest + mostServed));
  const marginals = {
    system,
    queue: new Float64Array(longest),
    serving: new Float64Array(mostServed + 1),
    byPhase: { empty, accumulating, busy },
    seenByArrivals: new Float64Array(longest * source.phases),
    empty: new Float64Array(source.phases),
    occupied: 0,
    completions: new Float64Array(service.largest + 1),
  };
  /** Counts the slots of one queue length and configuration. Returns their share with the servers up, and in all. */
  const count = (queue: number, serving: number, shares: Float64Array, at: number): [working: number, all: number] => {
    let [working, all] = [0, 0];
    for (let state = 0; state < environment; state++) {
      const share = shares[at + state];
      all += share;
      working += share * availability.up[Math.floor(state / source.phases)];
      marginals.seenByArrivals[queue * source.phases + (state % source.phases)] += share;
      if (queue + serving === 0) marginals.empty[state % source.phases] += share;
    }
    marginals.queue[queue] += all;
    marginals.serving[serving] += all;
    system[queue + serving] += all;
    (serving > 0 ? busy : queue > 0 ? accumulating : empty)[queue + serving] += all;
    return [working, all];
  };
  for (const [number, { busy, held }] of servers.configurations.entries()) {
    let [working, all] = [0, 0];
    for (let level = number < servers.open ? 0 : levels.length - 1; level >= 0; level--) {
      const shares = count(level + held, busy.customers, levels[level], number * environment);
      working += shares[0];
      all += shares[1];
    }
    marginals.occupied += all * busy.total;
    for (const [phase, members] of busy.counts) {
      const { next, leaves } = service.phases[phase];
      if (next === ABSORBED) marginals.completions[service.sizes[phase]] += working * members * leaves;
    }
  }
  for (const [queue, modes] of vacation?.visits.entries() ?? [])
    for (const shares of modes.values()) count(queue, 0, shares, 0);
  return marginals;
}

type ErrorBounds = Pick<SolvedChain, "relativeError" | "misplaced" | "beyond">;

/** The distribution in proportion to `shares`, which are per slot. */
export function lawOfShares(errors: ErrorBounds, shares: Float64Array, min: number, max: number): Law {
  const mass = total(shares);
  if (mass === 0) throw new Unsolved("the situation in which it is measured never occurs in the long run");
  const [absoluteError, cutOff] = [errors.misplaced / mass, errors.beyond / mass];
  return pmfLaw(proportions(shares), { min, max, relativeError: errors.relativeError, absoluteError, cutOff });
}
