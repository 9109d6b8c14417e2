/**
 * Approximate mean value analysis (Bard 1979; Schweitzer 1979). A customer is taken to find the mean numbers at a station,
 * less its own part of those of its chain.
 */
import { fixedPoint } from "../../../numerics/fixed-point.js";
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { bisect } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { streamsOf } from "../../../scenario/model/classes.js";
import type { NetworkModel, Station } from "../../../scenario/model/model.js";
import { replicaCount } from "../../../scenario/model/network.js";
import type { Approximator } from "../../solver.js";
import { type Chain, type Traffic, trafficOf } from "../traffic/index.js";
import {
  type Means,
  type Passing,
  perTime,
  readerOf,
  serverCount,
  startsAtOnce,
  type Visiting,
  visiting,
} from "./means.js";

const WHAT = "approximate mean value analysis";
/** An approximation is not worth more than about a second. */
const MOST_WORK = 5e8;
const TOLERANCE = 1e-8;

export const bardSchweitzer: Approximator<NetworkModel> = {
  byClass: true,
  accepts: [
    ["finite", "classes", "per-class", "timeByClass", "becomes", "times"],
    ["fifo", "lifo", "random", "sharing", "servers", "unlimitedServers", "replicas"],
  ],
  approximate(model, _exact, limit) {
    const traffic = closedTraffic(model);
    if (!traffic) return undefined;
    const read = lazy(() =>
      readerOf(
        model,
        limit.narrowedTo(MOST_WORK, () => meansOf(model, traffic, limit)),
      ),
    );
    return (measure) => [{ value: read()(measure), kind: "approximation", method: "Bard-Schweitzer" }];
  },
};

/** The visits of a network that has only closed classes, if the traffic equations give them exactly. */
export function closedTraffic(model: NetworkModel): Traffic | undefined {
  const isClosed = streamsOf(model).every(
    ({ arrivals }) =>
      (arrivals.process === "finite" && arrivals.excluding === "system") ||
      (arrivals.process === "poisson" && arrivals.rate === 0),
  );
  return isClosed && trafficOf(model).exact ? trafficOf(model) : undefined;
}

/** The visits of one chain in one class to a station. Its `rate` counts them per cycle, and `place` numbers it. */
interface Demand extends Visiting {
  readonly chain: number;
  readonly place: number;
}

function meansOf({ stations }: NetworkModel, { chains, visitsOf }: Traffic, limit: WorkLimit): Means {
  let places = 0;
  const demands = stations.map((station, index) =>
    chains.flatMap(({ visits }, chain) =>
      visiting(station, visits[index]).map((own): Demand => ({ ...own, chain, place: places++ })),
    ),
  );
  const all = demands.flat();
  const sources = chains.map((chain) => chain.sources);
  const throughputsAt = (delays: Float64Array): number[] => {
    const cycles = chains.map(({ idle }) => idle);
    for (const { chain, rate, place } of all) cycles[chain] += rate * delays[place];
    return cycles.map((cycle, chain) => sources[chain] / cycle);
  };
  const improve = (delays: Float64Array): Float64Array => {
    const throughputs = throughputsAt(delays);
    const present = Float64Array.from(all, ({ chain, rate, place }) => throughputs[chain] * rate * delays[place]);
    const next = new Float64Array(places);
    for (const [index, own] of demands.entries()) fillDelays(stations[index], own, present, sources, next, limit);
    return next;
  };
  const unhindered = throughputsAt(Float64Array.from(all, ({ service }) => service));
  const start = firstDelays(stations, demands, unhindered, chains);
  const delays = fixedPoint(improve, start, { what: WHAT, negligible: Number.MIN_VALUE, tolerance: TOLERANCE }, limit);
  const throughputs = throughputsAt(delays);

  const journeys = (): Passing[] =>
    chains.flatMap(({ shares, circulates }, chain) =>
      shares.flatMap((share, index) => {
        if (share === 0) return [];
        if (circulates) return { class: index, rate: NaN, delay: NaN };
        const times = visitsOf(index).map(({ station, class: entered, count }) => {
          const demand = demands[station].find((own) => own.chain === chain && own.class === entered);
          return demand ? count * delays[demand.place] : 0;
        });
        return { class: index, rate: share * throughputs[chain], delay: total(times) };
      }),
    );
  return (station) =>
    station === undefined
      ? journeys()
      : demands[station].map((own) => ({
          ...own,
          rate: own.rate * throughputs[own.chain],
          delay: delays[own.place],
          wait: startsAtOnce(stations[station]) ? 0 : delays[own.place] - own.service,
        }));
}

/**
 * A start near the fixed point, which plain steps would approach only slowly in a large population. The `throughputs` are
 * scaled down together until open queues would hold everybody. For one chain at single exponential servers that is all.
 */
function firstDelays(
  stations: readonly Station[],
  demands: readonly (readonly Demand[])[],
  throughputs: readonly number[],
  chains: readonly Chain[],
): Float64Array {
  const population = total(chains.map(({ sources }) => sources));
  const resting = total(chains.map(({ idle }, chain) => idle * throughputs[chain]));
  const busy = demands.map((own) => perTime(own, ({ chain, service }) => throughputs[chain] * service));
  const stretchAt = (index: number, scale: number): number => {
    const { count } = stations[index].server;
    const seen = (scale * busy[index] * (1 - 1 / population)) / serverCount(stations[index]);
    return seen < 1 ? 1 + seen ** (Math.sqrt(2 * (count + 1)) - 1) / (count * (1 - seen)) : Infinity;
  };
  const held = (scale: number): number => scale * (resting + total(busy.map((one, i) => one * stretchAt(i, scale))));
  const scale = (1 - 1e-15) * bisect((x) => held(x) - population, 0, 2);
  return Float64Array.from(
    demands.flatMap((own, index) => own.map(({ service }) => service * stretchAt(index, scale))),
  );
}

/** Writes the mean delay of each of a station's `demands`, given the mean numbers `present` of each. */
function fillDelays(
  station: Station,
  demands: readonly Demand[],
  present: Float64Array,
  sources: readonly number[],
  delays: Float64Array,
  limit: WorkLimit,
): void {
  const { count } = station.server;
  const replicas = replicaCount(station);
  /** The number at one replica, and the sums over them of the mean service time and of its mean residual. */
  const [everybody, byChain] = [[0, 0, 0], new Map<number, number[]>()];
  for (const { chain, place, service, square } of demands) {
    const own = byChain.get(chain) ?? [0, 0, 0];
    byChain.set(chain, own);
    for (const [k, weight] of [1, service, service && square / (2 * service)].entries())
      for (const sums of [everybody, own]) sums[k] += (weight * present[place]) / replicas;
  }
  const mostPresent = total([...byChain.keys()].map((chain) => sources[chain]));
  const waits = new Map<number, [factor: number, service: number]>();
  for (const [chain, own] of byChain) {
    const [found, work, residual] = everybody.map((sum, k) => Math.max(0, sum - own[k] / sources[chain]));
    const variability = startsAtOnce(station) ? 1 : residual / work;
    const factor = mostPresent > count && work > 0 ? waitFactor(found, count, variability, limit) : 0;
    // No server is busy more than all the time, and nobody waits for more than all the others.
    waits.set(chain, [Math.min(Math.max(factor, everybody[0] / count - 1), mostPresent - 1), work && work / found]);
  }
  limit.spend(1000 * demands.length, WHAT);
  for (const { chain, place, service } of demands) {
    const [factor, ofOthers] = waits.get(chain) as [number, number];
    delays[place] = service + factor * (startsAtOnce(station) ? service : ofOthers);
  }
}

/**
 * The mean wait over the mean service time, in the open queue whose mean number present is `found`. At one exponential
 * server it is `found`, which gives the usual method. The queue's length is that of Sakasegawa (1977), in which
 * `variability` is half the second moment of the service time over its squared mean.
 */
function waitFactor(found: number, servers: number, variability: number, limit: WorkLimit): number {
  if (servers === 1 && Math.abs(variability - 1) < 1e-12) return found;
  if (!(variability < Infinity)) throw new Unsolved(`${WHAT} needs work with a finite variance`);
  limit.spend(5000, WHAT);
  const power = Math.sqrt(2 * (servers + 1));
  const load = bisect(
    (busy) => variability * busy ** power - (found - servers * busy) * (1 - busy),
    0,
    Math.min(1, found / servers),
  );
  return Math.max(0, found / (servers * load) - 1);
}
