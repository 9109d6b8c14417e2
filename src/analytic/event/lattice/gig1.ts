/**
 * GI/GI/1 with all times on a lattice, also with a workload limit or without waiting places, by Lindley's (1952)
 * recursion for the work that arrivals find.
 */
import { lazy } from "../../../numerics/lazy.js";
import { BandedChain } from "../../../numerics/markov/banded-chain.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { convolve, pmfMoment, proportions, total } from "../../../numerics/pmf/index.js";
import { reflectedWalk } from "../../../numerics/structured/reflected-walk.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import type { Law, Solver } from "../../solver.js";
import { gapOf, serviceTimeOf } from "../shared/inputs.js";
import { LIST_CUT, type RandomTime } from "../shared/random-time.js";
import { indicatorLaw } from "../shared/real-laws.js";
import { latticeCountLaws } from "./counts.js";
import { LATTICE_ACCURACY, Lattice } from "./lattice.js";

const WHAT = "the chain of the work found";

export const latticeQueue: Solver<EventModel> = {
  method: "Lindley's recursion on a lattice",
  accepts: ["renewal", "classes", SIZE_BLIND, "capacity", "workloadLimit"],
  solve(model, limit) {
    if ((model.queue.capacity ?? 0) > 0) return undefined;
    // A workload limit makes the admitted service times depend on each other, so the order changes even the mean wait.
    if (model.queue.workLimit !== undefined && model.queue.discipline !== "fifo") return undefined;
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    if (!gap?.isDiscrete || !service?.isDiscrete) return undefined;
    return solutionOf(model, 1e4, resultsOf(model, gap, service, new Lattice(model, [gap, service], limit)));
  },
};

function resultsOf(model: EventModel, gap: RandomTime, service: RandomTime, lattice: Lattice): NamedResults {
  const { tick, maxWork, limit } = lattice;
  const [gaps, services] = [gap, service].map((time) => () => lattice.pmf(time));
  const found = lazy(() => workFound(gaps(), services(), maxWork, limit));
  const customer = lattice.customerResults(found, service);
  const admitted = (): number => total(found().subarray(0, maxWork));
  const busy = (): number => (admitted() * service.mean) / gap.mean;
  /** The idle periods per arrival, by length. Entry 0 is for an arrival just as the work runs out. */
  const idle = lazy(() => {
    const left = lattice.afterArrival(found(), service).subarray(0, gaps().length);
    return lattice.difference(gaps(), left).rest;
  });
  const idlePeriods = (): number => total(idle().subarray(1));
  const idleShare = (): number => (pmfMoment(idle()) * tick) / gap.mean;
  const interdeparture = (): Law => {
    const before = idle().slice();
    before[0] += total(found().subarray(1, maxWork));
    return lattice.law(convolve(before, services(), limit));
  };
  const waiting = (): number => (pmfMoment(found().subarray(0, maxWork)) * tick) / gap.mean;
  const meanIdle = (): number => (pmfMoment(idle()) * tick) / idlePeriods();
  const serving = (): Law => indicatorLaw(idleShare(), busy(), LATTICE_ACCURACY);
  const counts = maxWork === Infinity ? latticeCountLaws(found, gaps, services, limit) : undefined;
  return {
    ...customer,
    laws: {
      ...customer.laws,
      ...counts,
      ...(model.queue.capacity === 0 && {
        system: serving,
        found: () => indicatorLaw(found()[0], total(found().subarray(1)), LATTICE_ACCURACY),
      }),
      serving,
      interdeparture,
      idlePeriod: () => lattice.law(idle().slice().fill(0, 0, 1)),
    },
    means: {
      queue: waiting,
      system: () => waiting() + busy(),
      work: () => service.speed * (waiting() * service.mean + (admitted() * service.moment(2)) / (2 * gap.mean)),
      emptyPeriod: meanIdle,
      busyPeriod: () => (admitted() * service.mean) / idlePeriods(),
      cycle: () => gap.mean / idlePeriods(),
    },
    scalars: { ...customer.scalars, throughput: () => admitted() / gap.mean, utilisation: busy, asleep: idleShare },
  };
}

function workFound(gaps: Float64Array, services: Float64Array, maxWork: number, limit: WorkLimit): Float64Array {
  const down = gaps.length - 1;
  const falls = gaps.slice().reverse();
  const steps = convolve(falls, services, limit);
  if (maxWork === Infinity) return reflectedWalk(steps, down, LIST_CUT, limit);
  const refusals = refusalsAbove(steps.subarray(down), gaps, limit);
  // The chain of the admitted customers: the next one is either the next to arrive, or comes after a last refusal.
  const chain = new BandedChain(maxWork, down, services.length, limit);
  limit.spend(4 * (maxWork * steps.length + refusals.length * gaps.length), WHAT);
  for (let work = 0; work < maxWork; work++)
    for (let k = 0; k < steps.length && Math.max(0, work + k - down) < maxWork; k++)
      chain.add(work, Math.max(0, work + k - down), steps[k]);
  const crossing = new Float64Array(gaps.length + 1);
  for (let before = refusals.length - 1; before > 0; before--)
    for (let after = 1; after < gaps.length; after++) {
      crossing[after] = refusals[before] * gaps[after] + crossing[after + 1];
      if (before <= maxWork) chain.add(maxWork - before, Math.max(0, maxWork - after), crossing[after]);
    }
  const admitted = longRun(chain, limit);
  const found = convolve(admitted, refusals, limit);
  found.set(admitted);
  return proportions(found);
}

/** Entry n is the mean number of later arrivals that would find n ticks more than an admitted one, were all refused. */
function refusalsAbove(rises: Float64Array, gaps: Float64Array, limit: WorkLimit): Float64Array {
  limit.spend(rises.length * gaps.length, WHAT);
  const moves = total(gaps.subarray(1));
  const visits = new Float64Array(Math.max(1, rises.length));
  for (let n = rises.length - 1; n > 0; n--) {
    let sum = rises[n];
    for (let gap = Math.min(gaps.length, rises.length - n) - 1; gap > 0; gap--) sum += visits[n + gap] * gaps[gap];
    visits[n] = sum / moves;
  }
  return visits;
}
