/** The long-run rates of a free server's decisions, from which all contents follow. */
import { addAt, PmfSum, total } from "../../../numerics/pmf/index.js";
import { sumOfSequence, type TailedSequence } from "../../../numerics/structured/geometric-tail.js";
import type { PartialDecisions } from "./idling.js";
import type { BatchService, BatchStation } from "./station.js";

/** `starts` and `idle` count only the decisions at which no full batch waits. */
export interface DecisionRates extends PartialDecisions {
  /** Starts of a full batch, by (queue left, phase). */
  readonly full: TailedSequence;
}

/** The starts that share a service time, from the smallest size among them on. */
export interface StartGroup {
  readonly service: BatchService;
  readonly first: number;
  readonly bySize: Float64Array;
  readonly byPhase: Float64Array;
}

export function groupsOf({ phases, service }: BatchStation, starts: Float64Array): StartGroup[] {
  const groups = new Map<BatchService, { first: number; bySize: PmfSum; byPhase: Float64Array }>();
  for (let at = 0; at < starts.length; at += phases) {
    const rates = starts.subarray(at, at + phases);
    if (total(rates) === 0) continue;
    const own = service(at / phases);
    const group = groups.get(own) ?? { first: at, bySize: new PmfSum(), byPhase: new Float64Array(phases) };
    group.bySize.add(rates, at - group.first);
    addAt(group.byPhase, 0, rates);
    groups.set(own, group);
  }
  return [...groups].map(([own, group]) => ({ ...group, service: own, bySize: group.bySize.masses }));
}

/** Starts by (service time, phase). */
export function byTime(groups: readonly Pick<StartGroup, "service" | "byPhase">[]): Float64Array {
  const started = new PmfSum();
  for (const { service, byPhase } of groups)
    for (const [time, chance] of service.pmf().entries()) started.add(byPhase, time * byPhase.length, chance);
  return started.masses;
}

/** The total number of slots that follow these decisions. */
export function slotsOf(station: BatchStation, { starts, idle, full }: DecisionRates): number {
  const others = groupsOf(station, starts).map(({ service, byPhase }) => total(byPhase) * service.time.mean);
  return total(idle) + total(others) + sumOfSequence(full) * station.service(station.max).time.mean;
}
