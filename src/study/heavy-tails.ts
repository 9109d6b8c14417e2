/**
 * The part of a measure that depends on draws too rare for a run to have made. It follows from the model's own
 * distributions, from the number of draws, and from the moment on which the measure rests. For example, the mean wait
 * at one server rests on the second moment of the service time.
 */

import { distribution } from "../distributions/index.js";
import type { DistributionSpec } from "../distributions/spec.js";
import type { Measure } from "../scenario/measures/measure.js";
import { arrivalRate } from "../scenario/model/arrival-rate.js";
import { allValues, ofClass } from "../scenario/model/classes.js";
import { hasAny } from "../scenario/model/features.js";
import type { Model, SlottedArrivals, Timing } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { specAt } from "../scenario/model/varying.js";
import { excessUnseenShare, type Order, TailGrid } from "../statistics/unseen-moments.js";

/** The size of a run, without its warm-up: the customers who arrived, those served, and the time. */
export interface Volume {
  readonly arrived: number;
  readonly served: number;
  readonly time: number;
}

/** What one source's unseen draws could do to a measure. */
export interface Unseen {
  /** The source's key in the scenario. */
  readonly key: string;
  /** The share of the measure that they account for. */
  readonly share: number;
  /** The probability that they add to any long wait or queue, or to a loss. */
  readonly probability: number;
  /** Whether they can only raise the measure. */
  readonly raises: boolean;
}

/** A large `service` holds one server, a `burst` makes many customers wait at once, and a `gap` keeps customers away. */
type Role = "service" | "burst" | "gap";

interface DrawSource {
  readonly key: string;
  readonly role: Role;
  readonly grid: TailGrid;
  draws(volume: Volume): number;
}

const WAITS = ["wait", "queueingWait", "gateWait", "treeWait"];
const DELAYS = ["delay", "batchDelay", "sessionDelay", "treeDelay"];
const BACKLOGS = ["system", "queue", "found", "orbit", "leftBehind", "atGate"];
const BUSY_TIMES = ["busyPeriod", "cycle", "interdeparture"];
const QUIET_TIMES = ["interarrival", "interdeparture", "idlePeriod", "emptyPeriod", "cycle"];

const FIRST: Order = { plain: 1 };

export class HeavyTails {
  private readonly model: Model;
  private readonly load: number;
  private readonly sources: DrawSource[];
  /** The most customers that one large draw can hold up. */
  private readonly places: number;
  private readonly nobodyWaits: boolean;
  /** How many servers must be held up at once before the queue grows (Scheller-Wolf and Vesilo 2006). */
  private readonly spareServers: number;

  constructor(model: Model, load: number | null) {
    this.model = model;
    this.load = Math.min(load ?? 0, 1);
    this.sources = sourcesOf(model, this.load);
    this.places = placesOf(model);
    const servers = "server" in model ? model.server.count : 1;
    this.nobodyWaits = servers === Infinity || this.places <= 0 || hasAny(model, "sharing");
    this.spareServers = servers === Infinity ? servers : Math.max(1, servers - Math.floor(servers * this.load));
  }

  /** An entry for each source whose tail matters to `measure` in a run of this size. */
  unseen(measure: Measure, volume: Volume): Unseen[] {
    if (measure.type === "derived") return [];
    const isMoment = measure.type === "mean" || measure.type === "variance";
    const name = measure.type === "scalar" ? measure.scalar.name : measure.quantity.name;
    return this.sources.flatMap((source) => {
      const { key, role, grid } = source;
      const shareOf = (order: Order): number =>
        excessUnseenShare(grid, order, source.draws(volume)) * this.weight(source, order, volume);
      const orders = this.orders(source, name, measure.type === "variance" ? 2 : 1);
      const share = Math.max(0, ...orders.map((order) => shareOf(isMoment ? order : FIRST)));
      const isPersonal = WAITS.includes(name) || DELAYS.includes(name);
      const congesting = isPersonal ? { plain: 0, capped: 1, cap: this.capOf(source) } : FIRST;
      const probability = !isMoment && this.isCongestion(role, name) ? shareOf(congesting) * this.congestedTime : 0;
      return share + probability > 0 ? [{ key, share, probability, raises: isMoment && role !== "gap" }] : [];
    });
  }

  /**
   * The moments of the source on which the `r`-th moment of a quantity rests. A draw x holds up a number of customers
   * that grows with x until the queue is full, and each of them for a time that grows with x.
   */
  private orders(source: DrawSource, name: string, r: number): Order[] {
    const [isWait, isDelay] = [WAITS.includes(name), DELAYS.includes(name)];
    if (source.role === "gap") return QUIET_TIMES.includes(name) ? [{ plain: r }] : isWait || isDelay ? [] : [FIRST];
    if (name === "work" || name === "workFound") return [{ plain: r + 1 }];
    if (BUSY_TIMES.includes(name)) return [{ plain: r }];
    const cap = this.capOf(source);
    if (source.role === "burst")
      return [isWait || isDelay || BACKLOGS.includes(name) ? { plain: 1, capped: r, cap } : FIRST];
    if (name === "interarrival" || (name === "throughput" && this.places === Infinity)) return [];
    const power = r / this.spareServers;
    const ofWait = this.nobodyWaits ? [] : [{ plain: power, capped: 1, cap }];
    if (isWait || isDelay) return isWait ? ofWait : [{ plain: r }, ...ofWait];
    return [BACKLOGS.includes(name) && !this.nobodyWaits ? { plain: 1, capped: power, cap } : FIRST];
  }

  /** The draw that fills the queue. It counts customers if the source does, and is otherwise a time. */
  private capOf({ role, key, grid }: DrawSource): number {
    const isTime = role === "service" || key.startsWith("server.activation");
    const cap = isTime ? this.places / arrivalRate(this.model) : this.places;
    return Math.max(cap || 0, grid.mean);
  }

  /** Whether the measure counts long waits, long queues or losses, which one large draw can cause. */
  private isCongestion(role: Role, name: string): boolean {
    if (role === "gap" || (role === "service" && this.spareServers > 1) || hasAny(this.model, "sharing")) return false;
    if (name === "loss" || name === "blocking") return hasAny(this.model, "capacity", "balking", "workloadLimit");
    if (name === "abandonment") return hasAny(this.model, "patience");
    return !this.nobodyWaits && [...WAITS, ...DELAYS, ...BACKLOGS, "answeredWithin"].includes(name);
  }

  /** The share of time for which the system is congested, per share of the load that large draws bring. */
  private get congestedTime(): number {
    return this.places < Infinity || this.load === 1 ? this.load : this.load / (1 - this.load);
  }

  /** A set-up or shutdown matters only as far as it is not dwarfed by the services. */
  private weight(source: DrawSource, order: Order, volume: Volume): number {
    const service = this.sources.find(({ role }) => role === "service");
    if (!service || !source.key.startsWith("server.activation")) return 1;
    const [own, ofServices] = [source, service].map((each) => each.draws(volume) * each.grid.moment(order));
    return own / (own + ofServices) || 0;
  }
}

/** The waiting places, or fewer if no more customers exist, stay, or come before the observation ends. */
function placesOf(model: Model): number {
  if (!("queue" in model)) return Infinity;
  const limits = [model.queue.capacity, traceOf(model)?.times.length];
  if (model.kind === "event") {
    const { arrivals, queue, server, observe } = model;
    const within = (time: number | undefined): number | undefined => time && time * arrivalRate(model);
    const work = typical(ofClass(server.time, 0), 1);
    limits.push(
      arrivals.process === "finite" ? arrivals.sources - server.count : undefined,
      within(Math.max(...allValues(queue.patience).map((law) => (law ? distribution(law).mean : Infinity)))),
      queue.workLimit && work && queue.workLimit / distribution(work).mean,
      observe?.customer ?? within(observe?.time),
    );
  }
  return Math.min(...limits.map((limit) => limit ?? Infinity));
}

function sourcesOf(model: Model, load: number): DrawSource[] {
  const sources: DrawSource[] = [];
  const add = (key: string, role: Role, spec: DistributionSpec | undefined, draws: DrawSource["draws"]): void => {
    if (spec) sources.push({ key, role, grid: new TailGrid(distribution(spec)), draws });
  };
  if (model.kind === "chain") return sources;
  if (model.kind !== "contention") {
    const { time, batch, activation } = model.server;
    const size = Math.min(batch?.max ?? 1, Math.max(1, model.queue.capacity ?? Infinity));
    for (const own of allValues(time)) add("server.time", "service", typical(own, size), ({ served }) => served / size);
    const cycles = ({ served }: Volume): number => (served * Math.max(0.01, 1 - load)) / (activation?.n ?? 1);
    add("server.activation.setup", "burst", activation?.setup, cycles);
    add("server.activation.shutdown", "burst", activation?.shutdown, cycles);
  }
  if (model.kind !== "event") {
    for (const [key, role, spec, perSlot] of slottedSources(model.arrivals))
      add(key, role, spec, ({ time }) => time * perSlot);
    return sources;
  }
  const { arrivals, group } = model;
  const groups = ({ arrived }: Volume): number => arrived / (group ? distribution(group).mean : 1);
  add("arrivals.batch", "burst", group, groups);
  if (arrivals.process === "renewal") add("arrivals.interarrival", "gap", typical(arrivals.interarrival, 1), groups);
  if (arrivals.process === "finite") add("arrivals.idle", "gap", arrivals.idle, groups);
  return sources;
}

/** The distribution for a batch of this size or for the first customer. One that uses a trace's columns has none. */
function typical(timing: Timing, size: number): DistributionSpec | undefined {
  const isKnown = timing.dist !== "varying" || timing.variables.every((name) => name === "n" || name === "customer");
  return isKnown ? specAt(timing, { n: size, customer: 0 }) : undefined;
}

type SlottedSource = [key: string, role: Role, spec: DistributionSpec, drawsPerSlot: number];

function slottedSources(arrivals: SlottedArrivals | undefined): SlottedSource[] {
  switch (arrivals?.process) {
    case "independent":
      return [["arrivals.count", "burst", arrivals.count, 1]];
    case "per-class":
      return arrivals.counts.map((count) => ["arrivals.classes", "burst", count, 1]);
    case "modulated":
      return arrivals.counts.map((count) => ["arrivals.counts", "burst", count, 1 / arrivals.counts.length]);
    case "renewal":
      return [["arrivals.interarrival", "gap", arrivals.interarrival, 1 / distribution(arrivals.interarrival).mean]];
    case "sessions":
      return arrivals.types.flatMap(({ starts, length, bandwidth }): SlottedSource[] => [
        ["arrivals.types", "burst", starts, 1],
        ["arrivals.types", "burst", length, distribution(starts).mean],
        ["arrivals.types", "burst", bandwidth, distribution(starts).mean * distribution(length).mean],
      ]);
    default:
      return [];
  }
}
