/** What can make the true rates differ from those of the traffic equations. */
import { allValues, classCount, streamsOf, withMergedArrivals } from "../../../scenario/model/classes.js";
import type { Route, Station, Step } from "../../../scenario/model/model.js";
import { allSteps } from "../../../scenario/model/network.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import type { Flow } from "./index.js";

/** Whether every attempt is made once and succeeds, and every choice is by chance or as good as that. */
export function isExact(model: NetworkSystem, flows: readonly Flow[]): boolean {
  const reached = new Set(flows.map(({ to }) => to));
  const fromPaths = new Set(flows.filter(({ kind }) => kind === "path").map(({ to }) => to));
  const steps = allSteps(model);
  const classesAreRandom = withMergedArrivals(model).arrivals.process !== "per-class";
  const firstSteps = new Set(model.paths.map(([first]) => first));
  const oneClass = classCount(model) === 1;
  const isPlain = (step: Step): boolean =>
    step.type === "route"
      ? spreadsEvenly(step.route, oneClass || (classesAreRandom && firstSteps.has(step)))
      : step.type === "to"
        ? !step.timeout
        : !step.cancel || step.need === step.branches.length;
  return (
    hasFixedRates(model) &&
    steps.every(isPlain) &&
    model.stations.every(
      (station, i) =>
        !reached.has(i) || (servesAll(station, fromPaths.has(i)) && spreadsEvenly(station.next, oneClass)),
    )
  );
}

/** Whether each open class arrives at a rate that depends on nothing, and no schedule changes the network. */
export function hasFixedRates(model: NetworkSystem): boolean {
  return (
    model.arrivals.process !== "trace" &&
    !model.schedule &&
    streamsOf(model).every(({ arrivals }) => {
      if (arrivals.process === "poisson") return typeof arrivals.rate === "number";
      return arrivals.process !== "renewal" || arrivals.interarrival.dist !== "varying";
    })
  );
}

/** Those whom a step of a path sends to a full station may have nowhere to wait. */
export function servesAll({ queue, server, whenFull }: Station, isOnPath: boolean): boolean {
  if (queue.patience || server.collisions || whenFull?.type === "overflow") return false;
  const hasRoom = queue.capacity === undefined || (whenFull?.type === "block" && !isOnPath);
  const admits = hasRoom && queue.workLimit === undefined && allValues(queue.join ?? 1).every((join) => join === 1);
  return admits || queue.retry?.probability === 1;
}

/** Round robin spreads all customers evenly, but one class only if the turn says nothing about who comes next. */
function spreadsEvenly(route: Route, turnIsFair: boolean): boolean {
  if (route.type === "class") return route.routes.every((own) => spreadsEvenly(own, turnIsFair));
  return route.type !== "among" || route.balance.rule === "random" || (route.balance.rule !== "fewest" && turnIsFair);
}
