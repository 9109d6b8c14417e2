/** A `parallel` step over identical M/M/1 queues (Nelson and Tantawi 1988). */

import type { DistributionSpec } from "../../../distributions/spec.js";
import { total } from "../../../numerics/pmf/index.js";
import { isByClass } from "../../../scenario/model/classes.js";
import type { NetworkModel, ParallelStep, Station } from "../../../scenario/model/model.js";
import { allRoutes, allSteps, replicaCount, targetsOf } from "../../../scenario/model/network.js";
import { exponentialRate } from "../../event/shared/inputs.js";

/** The mean time until all `branches` have ended, over the mean delay of one. It is exact for two, and at load 0. */
export function joinFactor(branches: number, load: number): number {
  if (branches === 1) return 1;
  const harmonic = total(Array.from({ length: branches }, (_, k) => 1 / (k + 1))) / 1.5;
  return ((harmonic + (4 / 11) * (1 - harmonic) * load) * (12 - load)) / 8;
}

/**
 * The stations that the `parallel` steps enter, each with the number of branches of its step. There is no result unless
 * every branch is one visit to a queue of its own, which is like the others and which nothing else feeds.
 */
export function forkedStations(model: NetworkModel): Map<number, number> | undefined {
  const { stations } = model;
  const entries = stations.map(() => 0);
  for (const route of allRoutes(model)) for (const target of targetsOf(route)) entries[target]++;
  const forked = new Map<number, number>();
  for (const step of allSteps(model)) {
    if (step.type !== "parallel") continue;
    const members = membersOf(model, step);
    if (!members) return undefined;
    const rate = serviceRate(stations[members[0]]);
    const isLike = (index: number): boolean =>
      entries[index] === replicaCount(stations[index]) && Math.abs(serviceRate(stations[index]) / rate - 1) < 1e-9;
    if (!members.every(isLike)) return undefined;
    for (const index of members) forked.set(index, step.branches.length);
  }
  return forked;
}

/** The different stations of the branches, if each branch is one visit and each of their replicas has one. */
function membersOf({ stations }: NetworkModel, { branches }: ParallelStep): number[] | undefined {
  const members = new Set<number>();
  for (const [step, ...rest] of branches) {
    if (step?.type !== "route" || step.route.type !== "station" || rest.length > 0) return undefined;
    if (stations[step.route.station].replicas && step.route.replica === undefined) return undefined;
    members.add(step.route.station);
  }
  const queues = total([...members].map((index) => replicaCount(stations[index])));
  return queues === branches.length ? [...members] : undefined;
}

/** NaN unless the station is one exponential server under `fifo`, after which the customer is done. */
function serviceRate({ queue, server, next }: Station): number {
  if (server.count > 1 || queue.discipline !== "fifo" || next.type !== "exit" || isByClass(server.time)) return NaN;
  return (exponentialRate(server.time as DistributionSpec) ?? NaN) * (server.speed as number);
}
