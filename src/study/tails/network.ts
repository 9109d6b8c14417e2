/**
 * What heavy tails do in a network. Each station follows the rules of the event model, for its own distributions and for
 * the heaviest that can reach it from elsewhere. A measure from end to end rests on those of the stations.
 */
import { stationStabilities } from "../../analytic/network/stability/loads.js";
import { arrivalsAlone, stationQueues } from "../../analytic/network/stability/queues.js";
import { type Traffic, trafficOf } from "../../analytic/network/traffic/index.js";
import { stability } from "../../analytic/stability.js";
import { distribution } from "../../distributions/index.js";
import { lazyBy } from "../../numerics/lazy.js";
import { addUp } from "../../scenario/add-up.js";
import { LIMITS } from "../../scenario/limits.js";
import { type Measure, momentOrderOf } from "../../scenario/measures/measure.js";
import { memoised } from "../../scenario/memoised.js";
import { hasAny } from "../../scenario/model/features.js";
import type { Model, NetworkModel } from "../../scenario/model/model.js";
import { allSteps, holdsServers, replicaCount, stationModels, subjectOf } from "../../scenario/model/network.js";
import { hasNoTimeout, reachedStations } from "../../scenario/model/network-graph.js";
import { reachOf } from "../../scenario/model/reach.js";
import { isOneQueue } from "../../scenario/model/station-systems.js";
import { traceOf } from "../../scenario/model/trace.js";
import { specAt } from "../../scenario/model/varying.js";
import { type DrawSource, sourcesOf, type Volume } from "./draw-sources.js";
import { type Divergence, HeavyTails, type Tails, type Unseen } from "./heavy-tails.js";
import { inheritedSources } from "./inheritance.js";

export const tailsOf = memoised((model: Model): Tails => {
  const { load } = stability(model);
  if (model.kind !== "network") return new HeavyTails(model, load);
  return isOneQueue(model) ? new HeavyTails(stationModels(model)[0], load) : new NetworkTails(model);
});

/** The scalars of a station that cause each scalar from end to end. `answeredWithin` stands for a long wait. */
const CAUSES: Readonly<Record<string, readonly string[]>> = {
  failure: ["loss", "abandonment", "answeredWithin"],
  timeouts: ["answeredWithin"],
};

class NetworkTails implements Tails {
  private readonly stations: readonly HeavyTails[];
  /** For the backoffs, which hold up nobody but their own customer. */
  private readonly outside: HeavyTails;
  private readonly reached: readonly number[];
  /** The stations at which no timeout ends a customer's wait. */
  private readonly awaited: readonly number[];
  private readonly has: Readonly<Record<"becomes" | "partialNeed" | "timeout", boolean>>;

  constructor(model: NetworkModel) {
    const { loads, ...traffic } = typicalTraffic(model);
    const rows = traceOf(model)?.times.length;
    const queues = stationQueues(model, traffic).map((own) =>
      rows ? { ...own, queue: { ...own.queue, capacity: Math.min(rows, own.queue.capacity ?? rows) } } : own,
    );
    const isKnown = trafficOf(model).exact && !model.stations.some((station) => holdsServers(model, station));
    const own = queues.map((queue, index) =>
      sourcesOf(queue, loads[index])
        .filter(({ role }) => role !== "gap")
        .map((source) => atStation(model, index, source, isKnown)),
    );
    const alone = arrivalsAlone(model);
    const ofArrivals = sourcesOf(alone, 0)
      .filter(({ role }) => role === "gap" || role === "burst")
      .map((source): DrawSource => ({ ...source, isBound: true }));
    const inherited = inheritedSources(model, queues, loads, own);
    this.stations = queues.map(
      (queue, i) => new HeavyTails(queue, loads[i], [...own[i], ...inherited[i], ...ofArrivals]),
    );
    this.outside = new HeavyTails(alone, 0, backoffSources(model));
    this.reached = [...reachedStations(model)];
    this.awaited = [...reachedStations(model, hasNoTimeout)];
    const [becomes, partialNeed, timeout] = [
      hasAny(model, "becomes"),
      hasAny(model, "partialNeed"),
      hasAny(model, "timeout"),
    ];
    this.has = { becomes, partialNeed, timeout };
  }

  divergence(measure: Measure): Divergence | undefined {
    if (measure.type === "derived") return undefined;
    const station = subjectOf(measure)?.station;
    return station === undefined ? this.endToEnd(measure) : this.stations[station].divergence(measure);
  }

  /** From end to end, the share of a station counts as much as that station does in the number present. */
  unseen(measure: Measure, volume: Volume): Unseen[] {
    if (measure.type === "derived") return [];
    const station = subjectOf(measure)?.station;
    if (station !== undefined) return this.stations[station].unseen(measure, volume);
    const isMoment = momentOrderOf(measure) > 0;
    const parts = (isMoment ? this.awaited : this.reached).map((index) => ({ index, ...volume.at(index) }));
    const which = momentOrderOf(measure) > 1 ? "variance" : "mean";
    const total = addUp(parts.map((part) => part[which]));
    const found = this.atStations(measure).flatMap((own) =>
      parts.flatMap((part) =>
        this.stations[part.index].unseen(own, volume).map((unseen) => ({
          ...unseen,
          share: unseen.share * (part[which] / total || 0),
          probability: unseen.probability * Math.min(1, part.served / volume.arrived || 0),
        })),
      ),
    );
    const size = ({ share, probability }: Unseen): number => share + probability;
    const largest = found.sort((a, b) => size(b) - size(a))[0];
    if (!largest || size(largest) === 0) return [];
    const share = addUp(found.map((one) => one.share));
    const probability = addUp(found.map((one) => one.probability));
    return [{ key: largest.key, share, probability, raises: found.every(({ raises }) => raises) }];
  }

  private readonly endToEnd = lazyBy(
    (measure: Measure): Divergence | undefined => {
      const found = this.atStations(measure).flatMap((own) =>
        [...this.awaited.map((index) => this.stations[index]), this.outside].flatMap(
          (tails) => tails.divergence(own) ?? [],
        ),
      );
      const worst =
        found.find(({ infinite }) => infinite) ?? found.find(({ mayBeInfinite }) => mayBeInfinite) ?? found[0];
      const isCertain = !this.has.partialNeed && !(this.has.becomes && subjectOf(measure)?.class !== undefined);
      if (!worst?.infinite || isCertain) return worst;
      return {
        infinite: false,
        mayBeInfinite: true,
        reason: worst.reason.replace("it is infinite", "it may be infinite"),
      };
    },
    (measure) => `${measure.type} ${momentOrderOf(measure)} ${subjectOf(measure)?.key}`,
  );

  /** The measures of a station on which one from end to end rests. A class of arrival may become any other. */
  private atStations(measure: Measure): Measure[] {
    const anyClass = this.has.becomes && { class: undefined };
    if (measure.type === "derived") return [];
    if (measure.type !== "scalar") return [{ ...measure, quantity: { ...measure.quantity, ...anyClass } }];
    return (CAUSES[measure.scalar.name] ?? [measure.scalar.name])
      .filter((name) => name !== "answeredWithin" || this.has.timeout)
      .map((name) => ({ ...measure, scalar: { ...measure.scalar, ...anyClass, name } }));
  }
}

/**
 * The traffic with closed customers coming no faster than their bottleneck serves them, and with a few customers wherever
 * only overflow leads. A load that is not known is taken as 1, at which one long service does most harm.
 */
function typicalTraffic(model: NetworkModel): Pick<Traffic, "rates" | "chains"> & { loads: number[] } {
  const traffic = trafficOf(model);
  const loadsOf = (part: Pick<Traffic, "rates" | "chains">): (number | null)[] =>
    stationStabilities(model, part).map(({ load }) => load);
  const none = traffic.rates.map((own) => own.map(() => 0));
  const chains = traffic.chains.map((chain) => {
    const demands = loadsOf({ rates: none, chains: [{ ...chain, idle: chain.sources }] });
    return { ...chain, idle: Math.max(chain.idle, LIMITS.smallest, chain.sources * Math.max(...demands.map(Number))) };
  });
  const known = (chains.length > 0 ? loadsOf({ rates: traffic.rates, chains }) : stability(model).loads) ?? [];
  const { classesAt } = reachOf(model);
  const isStray = (station: number, index: number): boolean =>
    classesAt[station].includes(index) && !chains.some(({ visits }) => visits[station][index] > 0);
  const rates = traffic.rates.map((own, station) =>
    own.map((rate, index) => Math.min(rate, LIMITS.magnitude) || (isStray(station, index) ? LIMITS.smallest : 0)),
  );
  const loads = model.stations.map(({ server }, index) => Math.min(1, known[index] || +(server.count < Infinity)));
  return { rates, chains, loads };
}

/** Only a time that holds a server is certain to do in a network what it does in a single queue. */
function atStation(model: NetworkModel, index: number, source: DrawSource, isKnown: boolean): DrawSource {
  const station = model.stations[index];
  const isAlone = (station.replicas?.balance.rule ?? "random") === "random";
  return {
    ...source,
    key: source.key.replace(/\b(?=(server|queue)\.)/, () => `stations.${station.name}.`),
    isBound: !(isKnown && isAlone && ["service", "repair", "switch"].includes(source.role)),
    draws(volume) {
      const { served } = volume.at(index);
      return source.draws({ ...volume, arrived: served, served, time: volume.time * replicaCount(station) });
    },
  };
}

function backoffSources(model: NetworkModel): DrawSource[] {
  return allSteps(model).flatMap((step) => {
    if (step.type !== "to" || !step.backoff) return [];
    const { mean, variance, tailIndex } = distribution(specAt(step.backoff, { attempt: 1 }));
    return { key: "backoff", role: "service", mean, variance, tailIndex, isBound: true, draws: () => 0 };
  });
}
