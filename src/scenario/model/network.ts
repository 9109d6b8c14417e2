/** Reads the structure of a network: its steps, its routes, and each station as an event model. */

import { addUp } from "../add-up.js";
import type { Measure, Quantity, Scalar } from "../measures/measure.js";
import type { EventModel, NetworkModel, Route, Station, Step, Steps } from "./model.js";
import type { NetworkSystem } from "./system.js";

export type QueueAndServer = Pick<EventModel, "queue" | "server">;

/** The stations of a network, or the only one of an event model. */
export function queuesOf(model: EventModel | NetworkModel): readonly QueueAndServer[] {
  return model.kind === "event" ? [model] : model.stations;
}

export function replicaCount({ replicas }: Station): number {
  return replicas?.count ?? 1;
}

/** These steps and all that are nested in them. */
export function nestedSteps(steps: Steps): Step[] {
  return steps.flatMap((step) => [
    step,
    ...(step.type === "to"
      ? nestedSteps(step.steps)
      : step.type === "parallel"
        ? step.branches.flatMap(nestedSteps)
        : []),
  ]);
}

/** The steps of all paths and calls. */
export function allSteps({ paths, stations }: NetworkSystem): Step[] {
  return [...new Set(paths), ...stations.map(({ calls }) => calls ?? [])].flatMap(nestedSteps);
}

/** The routes of all steps and stations. A route by class is given as those of its classes. */
export function allRoutes(model: NetworkSystem): Route[] {
  const ofSteps = allSteps(model).flatMap((step) => (step.type === "route" ? step.route : []));
  return [...ofSteps, ...model.stations.map(({ next }) => next)].flatMap(byClass);
}

function byClass(route: Route): Route[] {
  return route.type === "class" ? route.routes.flatMap(byClass) : [route];
}

/** The stations among which a route chooses otherwise than by chance. */
export function balancedTargets(route: Route): readonly number[] {
  return byClass(route).flatMap((own) => (own.type === "among" && own.balance.rule !== "random" ? own.stations : []));
}

/** The stations to which a route can lead, for one class or for any. */
export function targetsOf(route: Route, classIndex?: number): readonly number[] {
  switch (route.type) {
    case "exit":
      return [];
    case "station":
      return [route.station];
    case "chance":
    case "among":
      return route.stations;
    case "class":
      return classIndex === undefined
        ? [...new Set(route.routes.flatMap((own) => targetsOf(own)))]
        : targetsOf(route.routes[classIndex], classIndex);
  }
}

/** The classes in which a customer can leave a station that it entered in this one. */
export function classesAfter({ becomes }: Pick<Station, "becomes">, classIndex: number): readonly number[] {
  if (!becomes) return [classIndex];
  const { classes, probabilities } = becomes[classIndex];
  return addUp(probabilities) < 1 - 1e-9 ? [...classes, classIndex] : classes;
}

/** Whether a customer may keep its server after its service: for its calls, or until the next station has room. */
export function holdsServers({ stations }: NetworkSystem, { calls, next }: Station): boolean {
  return calls !== undefined || targetsOf(next).some((target) => stations[target].whenFull?.type === "block");
}

/** The quantity or scalar of a measure, unless that is derived. */
export function subjectOf(measure: Measure): Quantity | Scalar | undefined {
  return measure.type === "derived" ? undefined : measure.type === "scalar" ? measure.scalar : measure.quantity;
}

/**
 * Each station as an event model of one replica, with the measures and distributions of that station under the
 * network's keys. Its arrivals are the network's own, so a caller that needs the station's must replace them.
 */
export function stationModels(network: NetworkModel): EventModel[] {
  const { paths: _, stations, ...shared } = network;
  const models = stations.map(({ queue, server }) => ({
    ...shared,
    kind: "event" as const,
    queue,
    server,
    measures: [] as Measure[],
    distributions: [] as Quantity[],
    expectations: [],
  }));
  for (const measure of network.measures) models[subjectOf(measure)?.station ?? -1]?.measures.push(measure);
  for (const quantity of network.distributions) models[quantity.station ?? -1]?.distributions.push(quantity);
  return models;
}

/** All but the routes with which `steps` begin. A closed customer waits at its source only for those. */
export function laterSteps([first, ...rest]: Steps): Steps {
  const inner = first?.type === "to" ? [first.steps] : first?.type === "parallel" ? first.branches : [];
  return [...inner.flatMap(laterSteps), ...rest];
}
