/** How many customers each station of a network can hold, and how many it is sure to need room for. */

import { distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import type { Formula } from "../../../scenario/expression/formula.js";
import { allValues, ofClass, sourceCount } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel, Station } from "../../../scenario/model/model.js";
import { allSteps, holdsServers, replicaCount } from "../../../scenario/model/network.js";
import { reachable, successorsOf } from "../../../scenario/model/network-graph.js";
import { specAt } from "../../../scenario/model/varying.js";
import { bySystem } from "../../event/shared/rates.js";
import { trafficOf } from "../traffic/index.js";

/** The largest mass that is ever left out. */
export const COARSEST = 1e-8;
/** A retry storm shows once a queue is so many times as long as its servers can clear within a timeout. */
const STORM_LENGTH = 20;
/** Formulas in `system` are examined up to this number. */
const FARTHEST = 1e4;

/** The numbers are those of one replica. */
export interface Extent {
  /** By class of its visits: the most customers of that class, which is 0 if it does not come here. */
  readonly classes: readonly number[];
  /** The most that can be present. */
  readonly most: number;
  /** Roughly, the mean number of busy servers, without closed customers who may all gather here. */
  readonly busy: number;
  /** Whether it holds servers, and lies on a circle of routes and calls. */
  readonly mayDeadlock: boolean;
  /** A cut below this would leave out too much, or might hide a second mode or a deadlock. */
  readonly least: number;
}

export function extentsOf(model: NetworkModel): Extent[] {
  const traffic = trafficOf(model);
  const flows = [traffic.flows, ...traffic.chains.map((chain) => chain.flows)].flat();
  const steps = allSteps(model).filter((step) => step.type === "to");
  const leavesUnseen = steps.some(({ timeout, cancel }) => timeout && !cancel);
  const multiplies = leavesUnseen || hasAny(model, "parallel");
  const isLoadKnown = traffic.exact && !hasAny(model, "rateBySystem");
  const stormTime = Math.max(
    0,
    ...steps.map(({ timeout, retries, cancel }) =>
      timeout && !cancel && (retries || traffic.chains.length > 0) ? distribution(timeout).mean : 0,
    ),
  );
  // The traffic equations know nothing of overflows, nor of where customers go after one.
  const successors = successorsOf(model);
  const reached = (first: readonly number[]): Set<number> => reachable(first, (index) => successors[index]);
  const afterOverflow = reached(model.stations.flatMap(overflowOf));
  /** By station: the servers of those who call it, or Infinity if customers come to it in any other way. */
  const callers = model.stations.map((_, index): number => (afterOverflow.has(index) || multiplies ? Infinity : 0));
  for (const { kind, from, to } of flows)
    callers[to] += kind === "call" ? model.stations[from].server.count * replicaCount(model.stations[from]) : Infinity;

  return model.stations.map((station, index) => {
    const { queue, server } = station;
    const classes = Array.from(traffic.rates[index], (rate, one) =>
      rate > 0 ? Infinity : total(traffic.chains.map(({ visits, sources }) => (visits[index][one] > 0 ? sources : 0))),
    );
    const means = classes.map((_, one) => distribution(specAt(ofClass(server.time, one), {})).mean);
    const speed = server.speeds?.[0] ?? (typeof server.speed === "number" ? server.speed : NaN);
    const busyAt = (rates: Float64Array): number =>
      total(means.map((mean, one) => mean * rates[one])) / replicaCount(station) / speed;
    const chains = traffic.chains.filter(({ visits }) => total(visits[index]) > 0);
    const open = busyAt(traffic.rates[index]);
    // Closed customers come no faster than they would if all were resting. If that is too fast, all may gather here.
    const offered = open + total(chains.map(({ visits, sources, idle }) => (busyAt(visits[index]) * sources) / idle));
    const gathered = offered < server.count ? 0 : total(chains.map(({ sources }) => sources));
    const busy = Math.min(server.count, gathered > 0 ? open : offered) || 0;
    const isReached = afterOverflow.has(index) || classes.some((count) => count > 0);
    const population = multiplies
      ? Infinity
      : Math.min(sourceCount(model), afterOverflow.has(index) ? Infinity : total(classes));
    const room = server.count + (queue.capacity ?? Infinity);
    const storm =
      server.count < Infinity
        ? (STORM_LENGTH * stormTime * server.count * (speed || 1)) / Math.min(...means.filter((mean) => mean > 0))
        : 0;
    const formulas = [lastChange(server.speed, -1), ...allValues(queue.join ?? 1).map((join) => lastChange(join, 1))];
    const mayDeadlock =
      isReached && server.count < Infinity && holdsServers(model, station) && reached(successors[index]).has(index);
    const filled = mayDeadlock
      ? server.count + (station.whenFull?.type === "block" ? (queue.capacity ?? 0) : 0) + 2
      : 0;
    return {
      classes,
      mayDeadlock,
      most: isReached ? Math.min(room, population, callers[index]) : 0,
      busy,
      least: Math.ceil(
        Math.max(gathered + tailLength(station, busy, isLoadKnown && chains.length === 0), storm, filled, ...formulas),
      ),
    };
  });
}

function overflowOf({ whenFull }: Station): number[] {
  return whenFull?.type === "overflow" ? [whenFull.station] : [];
}

/** The tail is no shorter than a Poisson one, nor than a geometric one in the square of the load, unless it is balanced. */
function tailLength({ server, replicas }: Station, busy: number, isLoadKnown: boolean): number {
  if (replicas?.balance.rule === "fewest") return busy + 4;
  const load = isLoadKnown && busy < server.count ? busy / server.count : 0;
  return busy + 4 + Math.max(4 * Math.sqrt(busy), Math.log(COARSEST) / (2 * Math.log(load)));
}

/** Twice the last number at which a formula moves in this direction. Up to there it may make a queue grow again. */
export function lastChange(formula: Formula, direction: 1 | -1): number {
  if (typeof formula === "number") return 0;
  const at = bySystem(formula);
  let last = FARTHEST;
  while (last > 0 && !(direction * (at(last) - at(last - 1)) > 0)) last--;
  return 2 * last;
}
