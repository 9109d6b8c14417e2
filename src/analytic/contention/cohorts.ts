/** Requests by how long they wait for their first attempt, and by whom they meet there. */

import { EMPTY, type Pmf, PmfSum } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { Opening } from "./roots.js";
import { type ByPhase, follow, type Traffic } from "./traffic.js";

/** Slots that take the arrivals of the `gap` slots before them, on top of the requests already `present`. */
export interface Intake {
  readonly gap: number;
  /** By the phase in which the gap begins, times the number of such slots per root. */
  readonly present: ByPhase;
}

export interface Cohort {
  readonly gateWait: number;
  /** Whether there is one more cohort like it for every shorter wait. */
  readonly orLess: boolean;
  /** The other senders in the first attempt, by the phase then, times the number of such requests per root. */
  readonly rivals: ByPhase;
}

export function intakeOf({ gap, phase, share }: Opening, traffic: Traffic): Intake {
  return {
    gap,
    present: Array.from({ length: traffic.phases }, (_, at) => (at === phase ? Float64Array.of(share) : EMPTY)),
  };
}

/** A request has n rivals in its batch with a weight of n + 1 times the chance of n + 1. */
export function companions(count: Pmf, weight = 1): Pmf {
  return count.subarray(1).map((mass, n) => weight * (n + 1) * mass);
}

export function cohortsOf(traffic: Traffic, intakes: readonly Intake[], limit: WorkLimit): Cohort[] {
  // Independent slots are exchangeable: a request's rivals do not depend on which of them it came in.
  if (traffic.phases === 1)
    return intakes.map(({ gap, present }) => ({
      gateWait: gap - 1,
      orLess: true,
      rivals: follow(present, [[companions(traffic.over(gap)[0][0], 1 / gap)]], limit),
    }));
  const slot = traffic.over(1);
  const ownSlot = slot.map((counts) => counts.map((count) => companions(count)));
  const longest = intakes.reduce((most, { gap }) => Math.max(most, gap), 0);
  for (let gap = 1; gap < longest; gap++) traffic.over(gap);
  const cohorts: Cohort[] = [];
  let earlier: ByPhase = slot.map(() => EMPTY);
  for (let gateWait = longest - 1; gateWait >= 0; gateWait--) {
    const beginning = intakes.filter(({ gap }) => gap === gateWait + 1);
    earlier = follow(earlier, slot, limit).map((count, phase) =>
      beginning.reduce((sum, { present }) => sum.add(present[phase]), new PmfSum(limit).add(count)).trimmed(),
    );
    const own = follow(earlier, ownSlot, limit);
    cohorts.push({
      gateWait,
      orLess: false,
      rivals: gateWait === 0 ? own : follow(own, traffic.over(gateWait), limit),
    });
  }
  return cohorts;
}

/** The law of the gate wait plus `time(k)`, where `laws` has each cohort's weighted law of k. `time` ascends. */
export function afterGateWait(
  cohorts: readonly Cohort[],
  laws: readonly Pmf[],
  time: (k: number) => number,
  limit: WorkLimit,
): Pmf {
  const order = [...cohorts.keys()].sort((a, b) => cohorts[b].gateWait - cohorts[a].gateWait);
  const longest = laws.reduce((most, { length }) => Math.max(most, length), 0);
  if (longest === 0) return EMPTY;
  const times = Float64Array.from({ length: longest }, (_, k) => time(k));
  const latest = cohorts[order[0]].gateWait;
  limit.hold(4 * (latest + times[longest - 1]), "the law of the delay");
  limit.spend(2 * (latest + 1 + cohorts.length) * longest, "the law of the delay");
  const masses = new Float64Array(latest + times[longest - 1] + 1);
  const spread = (law: Pmf, gateWait: number): void => {
    for (let k = 0; k < law.length; k++) masses[gateWait + times[k]] += law[k];
  };
  const everyShorter = new Float64Array(longest);
  for (let gateWait = latest, next = 0; gateWait >= 0; gateWait--) {
    for (; next < order.length && cohorts[order[next]].gateWait === gateWait; next++) {
      const law = laws[order[next]];
      if (cohorts[order[next]].orLess) for (let k = 0; k < law.length; k++) everyShorter[k] += law[k];
      else spread(law, gateWait);
    }
    spread(everyShorter, gateWait);
  }
  return masses;
}

/** How many waits a cohort stands for. */
export function multiplicity({ gateWait, orLess }: Cohort): number {
  return orLess ? gateWait + 1 : 1;
}
