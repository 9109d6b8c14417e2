/** The distributions of the numbers of customers at a batch server, from the rates of its decisions. */

import { lazy } from "../../../numerics/lazy.js";
import {
  PmfSum,
  plus,
  pmfMoment,
  proportions,
  shiftPmf,
  tails,
  total,
  type Window,
} from "../../../numerics/pmf/index.js";
import { sumOfSequence } from "../../../numerics/structured/geometric-tail.js";
import { byTime, type DecisionRates, groupsOf } from "./decisions.js";
import { type ArrivalKernel, advance, clipped, overPhases } from "./joint-pmf.js";
import { advanceSequence } from "./linear-recursion.js";
import type { BatchStation } from "./station.js";

export const CONTENTS = ["system", "queue", "serving", "batchSize", "leftBehind", "idleQueue"] as const;
export type BatchContent = (typeof CONTENTS)[number];

export const isContent = (name: string): name is BatchContent => CONTENTS.includes(name as BatchContent);

export interface BatchContents {
  /** The pmf of `idleQueue` is empty if the server never idles. */
  readonly pmfs: Readonly<Record<BatchContent, () => Float64Array>>;
  readonly batchRate: number;
  readonly throughput: number;
  readonly fill: number;
  readonly utilisation: number;
  /** The fraction of customers lost. */
  readonly loss: () => number;
}

export function contentsOf(station: BatchStation, { starts, idle, full }: DecisionRates): BatchContents {
  const { max, width, phases, capacity, service, limit } = station;
  const groups = groupsOf(station, starts);
  const startsBySize = Float64Array.from([...overPhases(starts, phases), sumOfSequence(full)]);
  const busyBySize = startsBySize.map((rate, size) => (rate > 0 ? rate * service(size).time.mean : 0));
  const counted = (joint: Float64Array): Float64Array => normalised(overPhases(joint, phases));
  const behindFull = (kernel: ArrivalKernel): Float64Array =>
    clipped(advanceSequence(full, kernel, limit), phases, capacity);
  const duringFull = lazy(() => behindFull(service(max).during()));
  const behindOthers = (periods: Float64Array): PmfSum =>
    new PmfSum().add(clipped(station.arrivalsOver(periods), phases, capacity));
  const queue = lazy(
    () =>
      behindOthers(underWay(byTime(groups), phases))
        .add(idle)
        .add(duringFull()).masses,
  );

  const system = (): Float64Array => {
    const present = new PmfSum().add(idle).add(duringFull(), width);
    for (const { service: own, first, bySize } of groups) {
      const accepted = own.during().map((law) => withinCapacity(law, station));
      present.add(advance(bySize, accepted, limit), first);
    }
    return counted(present.masses);
  };

  return {
    pmfs: {
      system: lazy(system),
      queue: lazy(() => counted(queue())),
      serving: lazy(() => normalised(plus(busyBySize, [total(idle)]))),
      batchSize: lazy(() => normalised(startsBySize)),
      leftBehind: lazy(() => counted(behindOthers(byTime(groups)).add(behindFull(service(max).after())).masses)),
      idleQueue: lazy(() => counted(idle)),
    },
    batchRate: total(startsBySize),
    throughput: pmfMoment(startsBySize),
    fill: pmfMoment(startsBySize) / total(startsBySize) / max,
    utilisation: total(busyBySize),
    loss: lazy(() => (capacity === Infinity ? 0 : rejected(station, queue()) / station.rate)),
  };
}

function withinCapacity(law: Window, { phases, capacity }: BatchStation): Window {
  if (law.first + law.masses.length <= capacity * phases) return law;
  return { first: 0, masses: clipped(shiftPmf(law.masses, law.first), phases, capacity) };
}

/** From starts by (service time, phase) to services under way by (slots since their start, phase at the start). */
function underWay(started: Float64Array, phases: number): Float64Array {
  const lasting = started.slice(phases);
  for (let at = lasting.length - phases - 1; at >= 0; at--) lasting[at] += lasting[at + phases];
  return lasting;
}

export function normalised(masses: Float64Array): Float64Array {
  return total(masses) > 0 ? proportions(masses) : new Float64Array(0);
}

/** The customers lost per slot, summed from the arrivals that do not fit. */
function rejected({ slot, phases, capacity }: BatchStation, queue: Float64Array): number {
  const atLeast = slot.map(({ masses }) => tails(overPhases(masses, phases)));
  // The mean excess over n is the sum of P(count > k) for k >= n.
  const excess = atLeast.map((above) => tails(above).map((rest, n) => rest + above[n]));
  return total(queue.map((share, at) => share * (excess[at % phases][capacity - Math.floor(at / phases)] ?? 0)));
}
