/** The time to absorption of a chain whose state is that of the queue together with the age of the current service. */
import { mix, NOTHING, type Pmf, plus, scaled, total } from "../../../numerics/pmf/index.js";
import { rounded } from "../../shared/values.js";
import { ageing } from "./ageing.js";
import type { TruncatedLaw, TruncatedQueue } from "./truncation.js";

/** Each `Pmf` is indexed by the state of the queue at a slot boundary. */
export interface AbsorbingQueue {
  /** The initial mass with a service under way, by the age of that service in the slot that has just ended. */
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
  /** The operations of one slot for each age, apart from those that the methods above charge. */
  readonly costPerAge: number;
  readonly what: string;
}

export function timeToAbsorption({ queue, arithmetic }: TruncatedQueue, chain: AbsorbingQueue): TruncatedLaw {
  const { limit, tolerance } = arithmetic;
  const { ends, goesOn } = ageing(queue.time, arithmetic);
  const last = ends.length - 1;
  const stopAt = limit.remaining - chain.effort;
  const negligible = (tolerance / 100) * Math.min(1, total([...chain.inService, ...chain.serverFree].map(total)));
  const masses: number[] = [];
  for (let time = 0, byAge = Array.from(ends, (_, age) => chain.inService[age] ?? NOTHING); ; time++) {
    const free = plus(mix(byAge, ends), chain.serverFree[time] ?? NOTHING);
    masses.push(chain.absorbed(free));
    const older = byAge.map((states, age) => scaled(states, goesOn[age]));
    const next = [chain.startService(free), ...older.slice(0, last)];
    next[last] = plus(next[last], older[last]);
    const left = total(next.map(total));
    if (time >= chain.serverFree.length - 1 && (left <= negligible || limit.remaining < stopAt)) {
      const beyond = left <= negligible ? undefined : rounded(left, 1e-15 * masses.length);
      return { masses: Float64Array.from(masses), beyond };
    }
    limit.spend(next.length * chain.costPerAge, chain.what);
    byAge = next.map(chain.arrive);
  }
}
