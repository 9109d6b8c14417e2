/** Requests, classified by their gate wait and by their contenders: the other senders in their first attempt. */

import { addAt, EMPTY, type Pmf, PmfSum, unit } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { RootType } from "./root-chain.js";
import { addArrivals, type CountByPhase, type PhasedTraffic } from "./traffic.js";

/** A kind of slot in which the arrivals of the last `gap` slots are first sent, with the requests already `present`. */
export interface FirstAttemptSlot {
  readonly gap: number;
  /** Their count, by the phase in which the gap begins, times the number of such slots per root. */
  readonly present: CountByPhase;
}

export interface RequestType {
  readonly gateWait: number;
  /** Whether it also stands for one type with the same contenders at each shorter gate wait. */
  readonly andShorter: boolean;
  /** Their count, by the phase in the slot of the first attempt, times the number of such requests per root. */
  readonly contenders: CountByPhase;
}

export function rootSlotOf({ gap, phase, share }: RootType, traffic: PhasedTraffic): FirstAttemptSlot {
  return { gap, present: traffic.withoutRequests(unit(traffic.phases, phase, share)) };
}

/** The size-biased count less 1: a tagged request finds n others in its batch with weight (n + 1) P(n + 1). */
export function sizeBiased(count: Pmf, weight = 1): Pmf {
  return count.subarray(1).map((mass, n) => weight * (n + 1) * mass);
}

export function requestTypesOf(
  traffic: PhasedTraffic,
  attemptSlots: readonly FirstAttemptSlot[],
  limit: WorkLimit,
): RequestType[] {
  // Independent slots are exchangeable: a request's contenders do not depend on which of them it came in.
  if (traffic.phases === 1)
    return attemptSlots.map(({ gap, present }) => ({
      gateWait: gap - 1,
      andShorter: true,
      contenders: addArrivals(present, [[sizeBiased(traffic.over(gap)[0][0], 1 / gap)]], limit),
    }));
  const slot = traffic.over(1);
  const ownSlot = slot.map((counts) => counts.map((count) => sizeBiased(count)));
  const longest = attemptSlots.reduce((most, { gap }) => Math.max(most, gap), 0);
  for (let gap = 1; gap < longest; gap++) traffic.over(gap);
  const types: RequestType[] = [];
  let earlier: CountByPhase = slot.map(() => EMPTY);
  for (let gateWait = longest - 1; gateWait >= 0; gateWait--) {
    const beginning = attemptSlots.filter(({ gap }) => gap === gateWait + 1);
    earlier = addArrivals(earlier, slot, limit).map((count, phase) =>
      beginning.reduce((sum, { present }) => sum.add(present[phase]), new PmfSum(limit).add(count)).trimmed(),
    );
    const own = addArrivals(earlier, ownSlot, limit);
    types.push({
      gateWait,
      andShorter: false,
      contenders: gateWait === 0 ? own : addArrivals(own, traffic.over(gateWait), limit),
    });
  }
  return types;
}

/** The law of the gate wait plus `time(k)`, where `laws` has each type's weighted law of k. `time` must not decrease. */
export function afterGateWait(
  types: readonly RequestType[],
  laws: readonly Pmf[],
  time: (k: number) => number,
  limit: WorkLimit,
): Pmf {
  const order = [...types.keys()].sort((a, b) => types[b].gateWait - types[a].gateWait);
  const longest = laws.reduce((most, { length }) => Math.max(most, length), 0);
  if (longest === 0) return EMPTY;
  const times = Float64Array.from({ length: longest }, (_, k) => time(k));
  const latest = types[order[0]].gateWait;
  limit.hold(4 * (latest + times[longest - 1]), "the law of the delay");
  limit.spend(2 * (latest + 1 + types.length) * longest, "the law of the delay");
  const masses = new Float64Array(latest + times[longest - 1] + 1);
  const addDelayed = (law: Pmf, gateWait: number): void => {
    for (let k = 0; k < law.length; k++) masses[gateWait + times[k]] += law[k];
  };
  const everyShorter = new Float64Array(longest);
  for (let gateWait = latest, next = 0; gateWait >= 0; gateWait--) {
    for (; next < order.length && types[order[next]].gateWait === gateWait; next++) {
      const law = laws[order[next]];
      if (types[order[next]].andShorter) addAt(everyShorter, 0, law);
      else addDelayed(law, gateWait);
    }
    addDelayed(everyShorter, gateWait);
  }
  return masses;
}

/** The number of gate waits that a request type stands for. */
export function multiplicity({ gateWait, andShorter }: RequestType): number {
  return andShorter ? gateWait + 1 : 1;
}
