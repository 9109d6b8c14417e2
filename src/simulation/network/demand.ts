/** A rough guess of the traffic of a network. It only sizes runs, and the simulator may not ask the solvers for it. */
import { distribution } from "../../distributions/index.js";
import { addUp } from "../../scenario/add-up.js";
import { memoised } from "../../scenario/memoised.js";
import { classRates } from "../../scenario/model/arrival-rate.js";
import { classCount, streamOf, streamsOf } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel, Route, Steps } from "../../scenario/model/model.js";
import { replicaCount } from "../../scenario/model/network.js";
import { reachOf } from "../../scenario/model/reach.js";
import { services } from "../event/horizon.js";
import { stationsOf } from "../event/timebase.js";

/** Customers are followed until they add less than this share to the visits of a station, or for so many moves. */
const NEGLIGIBLE = 1e-3;
const MOST_MOVES = 1e6;
/** The guess ignores changes of class within a path, so calls may seem to multiply. It lets them grow only so often. */
const MOST_RISES = 6;
/** The share of the attempts that are taken to overflow, and of the customers who get where the guess sends nobody. */
const STRAY_SHARE = 0.1;

export interface Demand {
  /** The customers of each class per unit of time. One who circulates counts at each visit to its busiest station. */
  readonly rates: readonly number[];
  /** The longest of the times in which an open customer passes through, and in which all of a closed class do. */
  readonly passage: number;
  /** Those that can be reached. */
  readonly stations: readonly StationDemand[];
}

export interface StationDemand {
  readonly index: number;
  /** One replica, with Poisson arrivals. */
  readonly model: EventModel;
  readonly replicas: number;
  /** Over all replicas. */
  readonly rate: number;
  readonly load: number;
  /** The mean time of a service. */
  readonly work: number;
}

/** By station and class. */
type Table = number[][];

export const demandOf = memoised((model: NetworkModel): Demand => {
  const { classesAt, circulates } = reachOf(model);
  const all = Array.from({ length: classCount(model) }, (_, index) => index);
  const fed = (station: number, rates: readonly number[]): EventModel => withPoisson(stationsOf(model)[station], rates);
  const means = classesAt.map((here, station) => {
    const own = services(
      fed(
        station,
        all.map((index) => +here.includes(index)),
      ),
    );
    return all.map((index) => own[here.indexOf(index)]?.mean ?? 0);
  });
  const works = (visits: Table): number[] =>
    visits.map((own, station) => addUp(own.map((count, index) => count * means[station][index])));
  const loads = (visits: Table): number[] =>
    works(visits).map((work, index) => {
      const station = model.stations[index];
      return work / (station.server.count * (station.server.batch?.max ?? 1) * replicaCount(station));
    });

  const rates = classRates(model).map((rate, index) =>
    streamOf(model, index)?.arrivals.process === "finite" ? 0 : rate,
  );
  const flows = visitsOf(model, rates);
  const awaited = hasAny(model, "parallel") ? visitsOf(model, rates, true) : flows;
  let passage = addUp(works(awaited)) / addUp(rates) || 0;
  for (const [stream, { arrivals }] of streamsOf(model).entries()) {
    if (arrivals.process !== "finite") continue;
    const isOwn = model.arrivals.process === "per-class";
    const shares = all.map((index) => (isOwn ? +(index === stream) : (model.classes?.shares?.[index] ?? 1)));
    const visits = visitsOf(model, shares);
    const isEndless = all.some((index) => shares[index] > 0 && circulates[index]);
    const rounds = isEndless ? Math.max(...visits.map(addUp)) : 1;
    const inTurn = hasAny(model, "parallel") ? visitsOf(model, shares, true) : visits;
    // The asymptotic bounds of Muntz and Wong (1974).
    const busy = Math.max(addUp(works(inTurn)), arrivals.sources * Math.max(...loads(visits))) / rounds;
    const rate = arrivals.sources / (busy + (isEndless ? 0 : distribution(arrivals.idle).mean) || 1);
    passage = Math.max(passage, busy);
    for (const index of all) {
      rates[index] += rate * shares[index];
      for (const [station, own] of flows.entries()) own[index] += (rate * visits[station][index]) / rounds;
    }
  }

  for (const [station, own] of flows.entries())
    for (const index of classesAt[station]) own[index] ||= STRAY_SHARE * addUp(rates);
  const offered = works(flows);
  const stations = loads(flows).flatMap((load, station) => {
    const replicas = replicaCount(model.stations[station]);
    const own = flows[station].map((rate, index) => (classesAt[station].includes(index) ? rate / replicas : 0));
    const rate = addUp(own) * replicas;
    return rate > 0
      ? { index: station, model: fed(station, own), replicas, rate, load, work: offered[station] / rate }
      : [];
  });
  return { rates, passage, stations };
});

function withPoisson(station: EventModel, rates: readonly number[]): EventModel {
  const rate = addUp(rates);
  const classes = station.classes && { names: station.classes.names, shares: rates.map((own) => own && own / rate) };
  return { ...station, arrivals: { process: "poisson", rate }, group: undefined, classes };
}

/**
 * The visits of so many customers of each class. Each step starts in the class of arrival. With `inTurn`, the branches
 * of a `parallel` step count as one, since they take their time together.
 */
function visitsOf(model: NetworkModel, customers: readonly number[], inTurn = false): Table {
  const classes = customers.length;
  const visits = model.stations.map(() => customers.map(() => 0));
  const pending = new Map<number, number>();
  let moves = 0;
  const enter = (station: number, index: number, count: number): void => {
    moves++;
    if (count > 0) pending.set(station * classes + index, (pending.get(station * classes + index) ?? 0) + count);
  };
  const follow = (route: Route, index: number, count: number): void => {
    if (route.type === "class") follow(route.routes[index], index, count);
    else if (route.type === "station") enter(route.station, index, count);
    else if (route.type !== "exit")
      for (const [i, station] of route.stations.entries())
        enter(station, index, count * (route.type === "chance" ? route.probabilities[i] : 1 / route.stations.length));
  };
  const take = (steps: Steps, index: number, count: number): void => {
    for (const step of steps) {
      if (step.type === "route") follow(step.route, index, count);
      else if (step.type === "to")
        take(step.steps, index, count * (step.probability ?? 1) * (step.times ? distribution(step.times).mean : 1));
      else for (const branch of step.branches) take(branch, index, inTurn ? count / step.branches.length : count);
    }
  };
  for (const [index, count] of customers.entries()) if (count > 0) take(model.paths[index], index, count);
  moves = 0;
  const latest = new Map<number, { count: number; rises: number }>();
  // The loop over the map also meets the entries that it adds.
  for (const [node, count] of pending) {
    if (moves > MOST_MOVES) break;
    pending.delete(node);
    const [station, index] = [Math.floor(node / classes), node % classes];
    visits[station][index] += count;
    const before = latest.get(node) ?? { count, rises: 0 };
    const rises = before.rises + Number(count > before.count);
    latest.set(node, { count, rises });
    if (rises > MOST_RISES || count < NEGLIGIBLE * visits[station][index]) continue;
    const { calls = [], becomes, next, whenFull } = model.stations[station];
    const { classes: changed = [], probabilities = [] } = becomes?.[index] ?? {};
    const overflowing = whenFull?.type === "overflow" ? STRAY_SHARE * count : 0;
    const served = count - overflowing;
    if (whenFull?.type === "overflow") enter(whenFull.station, index, overflowing);
    take(calls, index, served);
    for (const [i, other] of changed.entries()) follow(next, other, served * probabilities[i]);
    follow(next, index, served * (1 - addUp(probabilities)));
  }
  return visits;
}
