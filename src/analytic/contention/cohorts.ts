/** Requests, classified by their gate wait and by their contenders: the other senders in their first attempt. */

import { addAt, EMPTY, type Pmf, PmfSum } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { Opening } from "./roots.js";
import { type ByPhase, follow, type Traffic } from "./traffic.js";

/** A kind of slot in which the arrivals of the last `gap` slots are first sent, with the requests already `present`. */
export interface Intake {
  readonly gap: number;
  /** Their count, by the phase in which the gap begins, times the number of such slots per root. */
  readonly present: ByPhase;
}

export interface Cohort {
  readonly gateWait: number;
  /** Whether it also stands for one type with the same contenders at each shorter gate wait. */
  readonly orLess: boolean;
  /** Their count, by the phase in the slot of the first attempt, times the number of such requests per root. */
  readonly rivals: ByPhase;
}

export function intakeOf({ gap, phase, share }: Opening, traffic: Traffic): Intake {
  return {
    gap,
    present: Array.from({ length: traffic.phases }, (_, at) => (at === phase ? Float64Array.of(share) : EMPTY)),
  };
}

/** The size-biased count less 1: a tagged request finds n others in its batch with weight (n + 1) P(n + 1). */
export function companions(count: Pmf, weight = 1): Pmf {
  return count.subarray(1).map((mass, n) => weight * (n + 1) * mass);
}

export function cohortsOf(traffic: Traffic, intakes: readonly Intake[], limit: WorkLimit): Cohort[] {
  // Independent slots are exchangeable: a request's contenders do not depend on which of them it came in.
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

/** The law of the gate wait plus `time(k)`, where `laws` has each type's weighted law of k. `time` must not decrease. */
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
      if (cohorts[order[next]].orLess) addAt(everyShorter, 0, law);
      else spread(law, gateWait);
    }
    spread(everyShorter, gateWait);
  }
  return masses;
}

/** The number of gate waits that a request type stands for. */
export function multiplicity({ gateWait, orLess }: Cohort): number {
  return orLess ? gateWait + 1 : 1;
}
