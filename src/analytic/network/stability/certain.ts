/** The part of a network's traffic that nothing can take away, which gives a lower bound on each load. */
import { distribution } from "../../../distributions/index.js";
import { classCount } from "../../../scenario/model/classes.js";
import type { NetworkModel, Route, Station, Step, Steps } from "../../../scenario/model/model.js";
import { allRoutes } from "../../../scenario/model/network.js";
import { reachable } from "../../../scenario/model/network-graph.js";
import { trafficOf } from "../traffic/index.js";
import { Failures } from "./failures.js";

export interface CertainPart {
  /** The network with only those visits that are made whatever fails, overflows or is cancelled. */
  readonly model: NetworkModel;
  readonly losing: ReadonlySet<number>;
  /** Sets of stations for which only the sum of their traffic is certain, since a balancer may shift it among them. */
  readonly pools: readonly (readonly number[])[];
}

export function certainPart(model: NetworkModel): CertainPart {
  const pools = poolsOf(model);
  const sequel = (index: number): string => {
    const { calls, becomes, next } = model.stations[index];
    return JSON.stringify([calls, becomes, next]);
  };
  const { losing } = new Failures(model);
  // What follows a pool is certain only if it is the same whichever station is chosen.
  const unlike = pools.filter((pool) => pool.some((index) => losing.has(index) || sequel(index) !== sequel(pool[0])));
  const failures = new Failures(model, unlike.flat());
  const stations = model.stations.map((station, index): Station => {
    const cut = { ...station, next: { type: "exit" as const } };
    if (failures.losing.has(index)) return { ...cut, calls: undefined };
    // If everybody waits for room, the capacity of a station relieves it of nothing.
    const { batch, speed } = station.server;
    const isUnlimited = station.whenFull?.type === "block" && !batch && typeof speed === "number";
    return {
      ...(failures.mayFail(station.calls) ? cut : station),
      ...(isUnlimited && { queue: { ...station.queue, capacity: undefined } }),
      calls: station.calls && certainSteps(station.calls, failures),
    };
  });
  const paths = model.paths.map((path) => certainSteps(path, failures));
  const pooled = new Set(pools.flat());
  return { model: { ...model, paths, stations }, losing: new Set([...failures.losing, ...pooled]), pools };
}

/** The steps up to the first that may fail. */
function certainSteps(steps: Steps, failures: Failures): Steps {
  const last = steps.findIndex((step) => failures.mayFail([step]));
  return steps.slice(0, last < 0 ? undefined : last + 1).flatMap((step): Step[] => {
    if (failures.cancels(step)) return [];
    if (step.type === "route") return [step];
    if (step.type === "parallel") {
      const branches = step.branches.map((branch) => certainSteps(branch, failures));
      return [{ ...step, branches, need: failures.mayEndEarly(step) ? 1 : step.need }];
    }
    const inner = { ...step, steps: certainSteps(step.steps, failures) };
    if (!step.times || !failures.mayFail([step])) return [inner];
    return [{ ...inner, times: undefined, probability: (step.probability ?? 1) * distribution(step.times).tail(0) }];
  });
}

function poolsOf(model: NetworkModel): number[][] {
  // Round robin may send each class to a station of its own.
  const turnIsFair = classCount(model) === 1 || trafficOf(model).exact;
  const candidates = (route: Route): (readonly number[])[] => {
    if (route.type !== "among" || route.balance.rule === "random") return [];
    return route.balance.rule === "fewest" || !turnIsFair ? [route.stations] : [];
  };
  const linked = model.stations.map((): number[] => []);
  for (const [first, ...others] of allRoutes(model).flatMap(candidates)) {
    linked[first].push(...others);
    for (const other of others) linked[other].push(first);
  }
  const left = new Set([...linked.keys()].filter((index) => linked[index].length > 0));
  const pools: number[][] = [];
  for (const first of left) {
    const pool = [...reachable([first], (index) => linked[index])];
    for (const index of pool) left.delete(index);
    pools.push(pool);
  }
  return pools;
}
