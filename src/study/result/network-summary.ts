/** The `network` part of a result: the stations, the flows between them, and the bottleneck. */
import { sum } from "simple-statistics";
import { type Chain, type Traffic, trafficOf } from "../../analytic/network/traffic/index.js";
import { averaged } from "../../analytic/schedule/averaged.js";
import { isScheduled } from "../../analytic/schedule/scheduled.js";
import type { Stability } from "../../analytic/solver.js";
import { stability } from "../../analytic/stability.js";
import { distribution } from "../../distributions/index.js";
import type { Bottleneck, MeasureResult, NetworkSummary, Result, StationSummary } from "../../result.js";
import { isByClass, ofClass } from "../../scenario/model/classes.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Model, NetworkModel, Station } from "../../scenario/model/model.js";
import { allSteps, holdsServers, replicaCount } from "../../scenario/model/network.js";
import type { Flow, Tallies } from "../../simulation/tallies.js";
import { bestValue, measureAt, type StationMeasure, workingShare } from "../../station-measures.js";

type Measured = Pick<Result, "measures">;

/** Without `tallies`, the flows are those of the traffic equations. */
export function networkSummary(
  model: NetworkModel,
  { loads }: Stability,
  result: Measured,
  tallies?: readonly Tallies[],
): NetworkSummary {
  const traffic = averageTraffic(model);
  const stations = model.stations.map((station, index): StationSummary => {
    const isBlocked = holdsServers(model, { ...station, calls: undefined });
    const holds = station.calls ? (isBlocked ? "both" : "calls") : isBlocked && "blocking";
    const service = holds ? meanService(station, index, traffic) : Number.NaN;
    return {
      name: station.name,
      replicas: replicaCount(station),
      servers: finite(station.server.count),
      load: finite(loads?.[index] ?? Number.NaN),
      ...(holds && { holds }),
      ...(Number.isFinite(service) && { service }),
    };
  });
  const flows = summed(tallies ? simulatedFlows(tallies) : solvedFlows(model, traffic, result));
  return {
    stations,
    bottleneck: bottleneckOf(model, stations, flows, result),
    flows: flows.map(({ kind, from, to, rate }) => ({
      kind,
      from: stations[from]?.name ?? null,
      to: stations[to].name,
      rate: finite(rate),
    })),
    flowKind: tallies ? "simulated" : traffic.exact ? "exact" : "offered",
    overlaps: overlapsOf(model),
  };
}

/** What the traffic equations say of a network that is unstable by its loads. Empty for any other model. */
export function overloadedNetwork(model: Model): Pick<Result, "network"> {
  if (model.kind !== "network") return {};
  const found = stability(model);
  if (found.stable || !found.loads) return {};
  return { network: { ...networkSummary(model, found, { measures: {} }), flowKind: "offered" } };
}

/** The flows of a single pass, and of routes that change, depend on when the customers come. */
function averageTraffic(model: NetworkModel): Traffic {
  if (!isScheduled(model)) return trafficOf(model);
  const traffic = trafficOf(averaged(model) as NetworkModel);
  return { ...traffic, exact: traffic.exact && model.schedule.repeat && !hasAny(model, "scheduledRoute") };
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** NaN where it depends on the state of the station, on the interval, or on a mix of classes that is not known. */
function meanService({ server }: Station, index: number, { rates, chains, exact }: Traffic): number {
  const { time, speed, speeds, failures, scheduled } = server;
  if (typeof speed !== "number" || speeds || failures || scheduled) return Number.NaN;
  const meanOf = (classIndex: number): number => {
    const own = ofClass(time, classIndex);
    return own.dist === "varying" ? Number.NaN : distribution(own).mean / speed;
  };
  if (!isByClass(time)) return meanOf(0);
  const mixes = [rates, ...chains.map(({ visits }) => visits)].filter((mix) => mix[index].some((rate) => rate > 0));
  if (!exact || mixes.length !== 1) return Number.NaN;
  const mix = mixes[0][index];
  return sum([...mix].map((rate, classIndex) => rate && rate * meanOf(classIndex))) / sum([...mix]);
}

/** Customers who circulate for ever take their path only at the start, which is not measured. */
function simulatedFlows(tallies: readonly Tallies[]): Flow[] {
  return tallies
    .flatMap(({ flows = [] }) => scaled(flows, 1 / tallies.length))
    .filter(({ kind, rate }) => kind !== "path" || rate > 0);
}

/** A rate that is not known is NaN. */
function solvedFlows(model: NetworkModel, traffic: Traffic, result: Measured): Flow[] {
  const overflows = model.stations.flatMap(({ whenFull }, from): Flow[] =>
    whenFull?.type === "overflow" ? [{ kind: "overflow", from, to: whenFull.station, rate: Number.NaN }] : [],
  );
  const closed = traffic.chains.flatMap((chain) => scaled(chain.flows, cycleRate(model, traffic, chain, result)));
  return [...traffic.flows, ...closed, ...overflows];
}

/** From the exact throughput of a chain's class, or of a station that no other closed chain visits. */
function cycleRate(model: NetworkModel, { rates, chains, exact }: Traffic, chain: Chain, result: Measured): number {
  const exactly = (measure: MeasureResult | undefined): number =>
    exact && measure?.analytic?.kind === "exact" ? measure.analytic.value : Number.NaN;
  const fromStations = model.stations.map(({ name }, index) => {
    const isShared = chains.some((other) => other !== chain && other.visits[index].some((visits) => visits > 0));
    const throughput = isShared ? Number.NaN : exactly(measureAt(result, name, "throughput"));
    return (throughput - sum([...rates[index]])) / sum([...chain.visits[index]]);
  });
  const fromClass = exactly(result.measures[`throughput[${model.classes?.names[chain.shares.indexOf(1)]}]`]);
  return [fromClass, ...fromStations].find((rate) => rate > 0 && rate < Infinity) ?? Number.NaN;
}

function scaled(flows: readonly Flow[], factor: number): Flow[] {
  return flows.map((flow) => ({ ...flow, rate: flow.rate * factor }));
}

/** Adds up the flows that have the same kind, origin and destination. */
function summed(flows: readonly Flow[]): Flow[] {
  const ways = new Map<string, Flow>();
  for (const flow of flows) {
    const key = `${flow.kind} ${flow.from} ${flow.to}`;
    ways.set(key, { ...flow, rate: flow.rate + (ways.get(key)?.rate ?? 0) });
  }
  return [...ways.values()].sort((first, second) => first.from - second.from || first.to - second.to);
}

function overlapsOf(model: NetworkModel): NetworkSummary["overlaps"] {
  const steps = allSteps(model);
  const isParallel = steps.some((step) => step.type === "parallel" && step.branches.length > 1);
  const goesOnUnseen = steps.some(
    (step) =>
      step.type !== "route" && !step.cancel && (step.type === "to" ? step.timeout : step.need < step.branches.length),
  );
  return [...(isParallel ? ["parallel" as const] : []), ...(goesOnUnseen ? ["unseen" as const] : [])];
}

function bottleneckOf(
  model: NetworkModel,
  stations: readonly StationSummary[],
  flows: readonly Flow[],
  result: Measured,
): Bottleneck | null {
  const figure = ({ name }: StationSummary, measure: StationMeasure): number =>
    bestValue(measureAt(result, name, measure));
  const utilisation = (station: StationSummary): number => figure(station, "utilisation");
  const limited = stations.filter(({ servers }) => servers !== null);
  if (limited.some((station) => Number.isNaN(utilisation(station)))) {
    const station = limited.every(({ load }) => load !== null) && highest(limited, ({ load }) => load ?? 0);
    return station ? { station: station.name, by: "load" } : null;
  }
  const station = highest(limited, utilisation);
  if (!station) return null;
  const working = (one: StationSummary): number => workingShare(result, one);
  // A caller waits longest where most customers are, not counting those who wait for calls of their own.
  const present = (one: StationSummary): number =>
    one.service === undefined
      ? figure(one, "system.mean")
      : figure(one, "throughput") * (figure(one, "wait.mean") + one.service);
  const downstream = holdersOf(model, flows, stations.indexOf(station)).map((index) => stations[index]);
  const holder = highest(downstream, station.holds === "blocking" ? working : present);
  const isHeld = holder && (working(holder) > working(station) || working(station) < utilisation(station) / 2);
  return { station: station.name, by: "utilisation", ...(isHeld && { heldBy: holder.name }) };
}

/** The other stations for which a server of `start` may wait: those that block it, and all that its calls reach. */
function holdersOf({ stations }: NetworkModel, flows: readonly Flow[], start: number): number[] {
  const leaving = stations.map((): Flow[] => []);
  for (const flow of flows) leaving[flow.from]?.push(flow);
  const blockers = new Set([start]);
  const called = new Set<number>();
  for (const { kind, to } of onward(blockers, leaving)) {
    if (kind === "call") called.add(to);
    else if (kind === "next" && stations[to].whenFull?.type === "block") blockers.add(to);
  }
  for (const { to } of onward(called, leaving)) called.add(to);
  return [...blockers, ...called].filter((index) => index !== start);
}

/** The flows that leave a set of stations, which may grow meanwhile. */
function* onward(stations: ReadonlySet<number>, leaving: readonly Flow[][]): Generator<Flow> {
  for (const station of stations) yield* leaving[station];
}

/** The first with the highest value, if that is above 0. */
function highest<Item>(items: readonly Item[], value: (item: Item) => number): Item | undefined {
  const values = items.map((item) => value(item) || 0);
  return items[values.indexOf(values.reduce((most, one) => Math.max(most, one), Number.MIN_VALUE))];
}
