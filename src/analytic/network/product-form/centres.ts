/** The stations that have product form (Baskett, Chandy, Muntz and Palacios 1975; Kelly 1979), and who visits them. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { total } from "../../../numerics/pmf/index.js";
import { memoised } from "../../../scenario/memoised.js";
import { ofClass, streamOf } from "../../../scenario/model/classes.js";
import { type Accepting, accepts } from "../../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../../scenario/model/model.js";
import { holdsServers, replicaCount, stationModels } from "../../../scenario/model/network.js";
import { constantPoissonRate, exponentialRate } from "../../event/shared/inputs.js";
import { bySystem } from "../../event/shared/rates.js";
import { trafficOf } from "../traffic/index.js";

/** The source of all open customers. That of a closed one is the index of its chain. */
export const OPEN = -1;

export interface Visitor {
  readonly source: number;
  readonly class: number;
  /** Visits to all replicas together: per unit of time if the source is open, and else per cycle. */
  readonly visits: number;
  readonly work: DistributionSpec;
  readonly meanWork: number;
}

export interface Centre {
  /** One replica, without classes. Its arrivals have no meaning. */
  readonly model: EventModel;
  readonly replicas: number;
  readonly visitors: readonly Visitor[];
  /**
   * Under `at-once` everybody present is in service. Under `preemptive`, which is `lifo` with `resume`, an arrival
   * starts at once. `fifo` and the `other` orders have exponential work of one mean.
   */
  readonly order: "at-once" | "preemptive" | "fifo" | "other";
  /** The work that a replica does in a unit of time, with so many present. */
  rate(present: number): number;
}

const PLAIN: Accepting = {
  accepts: [
    ["poisson", "fifo", "lifo", "random", "priority", "sharing", "resume"],
    ["servers", "unlimitedServers", "timeByClass", "speedBySystem"],
  ],
};
/** A speed of 0 holds customers back for good. It is looked for up to this number present, or all closed customers. */
const SPEEDS_TESTED = 100;

/** For each station that would have product form if all its traffic were regular. */
export const centresOf = memoised((network: NetworkModel): readonly (Centre | undefined)[] => {
  const { rates, chains } = trafficOf(network);
  return stationModels(network).map(({ classes: _classes, group: _group, ...own }, index) => {
    const model: EventModel = { ...own, arrivals: { process: "poisson", rate: 1 } };
    const station = network.stations[index];
    if (holdsServers(network, station) || !accepts(PLAIN, model)) return undefined;
    const visitors: Visitor[] = [];
    for (const [i, table] of [rates, ...chains.map(({ visits }) => visits)].entries())
      for (const [classIndex, visits] of table[index].entries()) {
        const work = ofClass(model.server.time, classIndex) as DistributionSpec;
        if (visits > 0)
          visitors.push({ source: OPEN + i, class: classIndex, visits, work, meanWork: distribution(work).mean });
      }
    const closed = total(chains.map(({ sources, visits }) => (total(visits[index]) > 0 ? sources : 0)));
    const most = total(rates[index]) > 0 ? Infinity : closed;
    const speed = bySystem(model.server.speed);
    const tested = typeof model.server.speed === "number" ? 1 : Math.min(most, closed + SPEEDS_TESTED, 1e6);
    for (let present = 1; present <= tested; present++) if (!(speed(present) > 0)) return undefined;
    const order = orderOf(model, visitors, most);
    const rate = (present: number): number => Math.min(present, model.server.count) * speed(present);
    return order && { model, replicas: replicaCount(station), visitors, order, rate };
  });
});

function orderOf(
  { queue, server }: EventModel,
  visitors: readonly Visitor[],
  most: number,
): Centre["order"] | undefined {
  const { discipline, preempt } = queue;
  if (discipline === "sharing" || most <= server.count || visitors.every(({ meanWork }) => meanWork === 0))
    return "at-once";
  const isPreemptive = discipline === "lifo" && preempt !== undefined;
  if (isPreemptive && server.count === 1) return "preemptive";
  const [first] = visitors;
  const isAlike = ({ work, meanWork, class: classIndex }: Visitor): boolean =>
    Math.abs(meanWork / first.meanWork - 1) <= 4 * Number.EPSILON &&
    exponentialRate(work) !== undefined &&
    (discipline !== "priority" || classIndex === first.class);
  if (!visitors.every(isAlike)) return undefined;
  return isPreemptive ? "preemptive" : discipline === "fifo" || discipline === "priority" ? "fifo" : "other";
}

/** The work that one source brings to one replica, per unit of time or per cycle. */
export function demandOf({ visitors, replicas }: Centre, source: number): number {
  return total(visitors.map((one) => (one.source === source ? one.visits * one.meanWork : 0))) / replicas;
}

/** The kind of a class's source, if it is one that product form allows. */
export function sourceOf(network: NetworkModel, classIndex: number): "open" | "closed" | undefined {
  const stream = streamOf(network, classIndex);
  if (!stream || stream.group) return undefined;
  if (stream.arrivals.process === "finite") return stream.arrivals.excluding === "system" ? "closed" : undefined;
  return constantPoissonRate(stream) === undefined ? undefined : "open";
}
