/** The time to absorption of a chain whose state is that of the queue together with the phase of the current service. */

import { mix, NOTHING, type Pmf, plus, scaled, total } from "../../../numerics/pmf/index.js";
import { discretePhaseType } from "../../shared/phase-type/discrete.js";
import { ABSORBED } from "../../shared/phase-type/phases.js";
import { rounded } from "../../shared/values.js";
import type { TruncatedLaw, TruncatedQueue } from "./truncation.js";

/** Each `Pmf` is indexed by the state of the queue at a slot boundary. */
export interface AbsorbingQueue {
  /** The initial mass with a service under way, by the phase of that service in the slot that has just ended. */
  readonly inService: readonly Pmf[];
  /** Entry t: the mass that enters at time t, with the server free. */
  readonly serverFree: readonly Pmf[];
  /** When the server is free, part of the mass is absorbed, and for the rest a service starts. */
  absorbed(states: Pmf): number;
  startService(states: Pmf): Pmf;
  /** The arrivals of one slot. */
  arrive(states: Pmf): Pmf;
  /** The operations after which only the head of the distribution is returned. */
  readonly effort: number;
  /** The operations of one slot for each phase, apart from those that the methods above charge. */
  readonly costPerPhase: number;
  readonly what: string;
}

export function timeToAbsorption({ queue, arithmetic }: TruncatedQueue, chain: AbsorbingQueue): TruncatedLaw {
  const { limit, tolerance } = arithmetic;
  const { phases, initial, ends } = discretePhaseType(queue.time, arithmetic.floor);
  const stopAt = limit.remaining - chain.effort;
  const negligible = (tolerance / 100) * Math.min(1, total([...chain.inService, ...chain.serverFree].map(total)));
  const masses: number[] = [];
  for (let time = 0, byPhase = Array.from(ends, (_, phase) => chain.inService[phase] ?? NOTHING); ; time++) {
    const free = plus(mix(byPhase, ends), chain.serverFree[time] ?? NOTHING);
    masses.push(chain.absorbed(free));
    const next = phases.map(({ stays }, phase) => (stays > 0 ? scaled(byPhase[phase], stays) : NOTHING));
    for (const [phase, { leaves, next: to }] of phases.entries())
      if (to !== ABSORBED) next[to] = plus(next[to], byPhase[phase], leaves);
    const started = chain.startService(free);
    for (const [phase, chance] of initial) next[phase] = plus(next[phase], started, chance);
    const left = total(next.map(total));
    if (time >= chain.serverFree.length - 1 && (left <= negligible || limit.remaining < stopAt)) {
      const beyond = left <= negligible ? undefined : rounded(left, 1e-15 * masses.length);
      return { masses: Float64Array.from(masses), beyond };
    }
    limit.spend(next.length * chain.costPerPhase, chain.what);
    byPhase = next.map(chain.arrive);
  }
}
