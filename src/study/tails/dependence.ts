/**
 * The moments of a model's distributions on which the moments of a quantity rest. For example, the mean wait at one
 * server rests on the second moment of the service time. A draw x holds up a number of customers that grows with x until
 * the queue is full, and each of them for a time that grows with x.
 */
import { neededToStart } from "../../analytic/event/stability.js";
import { lazyBy } from "../../numerics/lazy.js";
import type { WorkSelector } from "../../scenario/measures/measure.js";
import { workRange } from "../../scenario/measures/work-selector.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import { sourceCount } from "../../scenario/model/classes.js";
import { type Feature, featuresOf } from "../../scenario/model/features.js";
import type { Model } from "../../scenario/model/model.js";
import type { Order } from "../../statistics/unseen-moments.js";
import { admittedClasses, type DrawSource } from "./draw-sources.js";
import { type Waiting, waitingOf } from "./waiting.js";

export interface Dependence extends Order {
  /** Whether an infinite moment of this order proves the measure infinite. If not, it only casts doubt on it. */
  readonly isExact?: boolean;
  /** The order on which the variance of the estimate rests, where that is not twice this one. */
  readonly ofVariance?: number;
  /** Whether the draw is the work of the customer who is measured, to which a selector by work applies. */
  readonly isOwnWork?: boolean;
}

/** A quantity or a scalar. */
interface Subject {
  readonly name: string;
  readonly class?: number;
  readonly work?: WorkSelector;
  readonly phase?: string;
  readonly trigger?: string;
}

const WAITS = ["wait", "queueingWait", "gateWait", "treeWait"];
const DELAYS = ["delay", "totalDelay", "batchDelay", "sessionDelay", "treeDelay"];
const PERSONAL = [...WAITS, ...DELAYS, "slowdown"];
const BACKLOGS = ["system", "queue", "found", "orbit", "leftBehind", "atGate"];
const COUNTS = [...BACKLOGS, "serving", "utilisation", "down"];
const WORKLOADS = ["work", "workFound"];
const BUSY_TIMES = ["busyPeriod", "cycle", "interdeparture"];
const QUIET_TIMES = ["interarrival", "interdeparture", "idlePeriod", "emptyPeriod", "cycle"];

export const FIRST: Dependence = { plain: 1 };

export class Dependences {
  private readonly model: Model;
  private readonly load: number;
  private readonly features: ReadonlySet<string>;
  private readonly servers: number;
  private readonly rate: number;
  private readonly preempts: boolean;
  /** Whether the measures are those of a given time, a given customer or one pass of a schedule. */
  private readonly isFinite: boolean;
  private readonly classes: readonly number[];
  private readonly waiting: (classIndex: number) => Waiting;

  constructor(model: Model, load: number) {
    this.model = model;
    this.load = load;
    this.features = new Set(featuresOf(model));
    this.servers = "server" in model ? model.server.count : 1;
    this.rate = arrivalRate(model);
    this.preempts = this.has("resume", "restart", "resample");
    this.isFinite = this.has("atTime", "atCustomer") || (this.has("schedule") && !this.has("repeat"));
    this.classes = "server" in model ? admittedClasses(model) : [0];
    this.waiting = lazyBy(waitingOf(model, load));
  }

  /** The moments of `source` on which the `r`-th moment of `subject` rests. */
  of(source: DrawSource, subject: Subject, r: number): Dependence[] {
    // Within a finite span, no count exceeds the arrivals so far, however long they all stay.
    if (this.isFinite && source.role !== "burst" && COUNTS.includes(subject.name)) return [];
    const ofAll = this.classesOf(subject).flatMap((index) => this.ofClass(source, subject.name, index, r));
    const found = subject.work ? this.selected(ofAll, source, subject.work) : ofAll;
    const isTypical =
      !source.isBound &&
      // A trigger may rule out the large draws, and nobody who finds the servers idle waits for an earlier service.
      !subject.trigger &&
      (subject.phase ?? "busy") === "busy" &&
      !this.has("timeByBatchSize", "timeByCustomer", "scheduledTime", "scheduledJoin", "scheduledRoute");
    return isTypical ? found : found.map((dependence) => ({ ...dependence, isExact: false }));
  }

  /**
   * If one large draw can cause the long waits, long queues or losses that `subject` counts: the moment that measures how
   * many it causes, and the share of time for which the system is congested per share of that moment.
   */
  congestion(source: DrawSource, subject: Subject): { order: Order; time: number } | undefined {
    const { name } = subject;
    const index = this.classesOf(subject).findLast((index) => {
      const { places, spareServers } = this.waiting(index);
      const holdsOne = source.role === "service" || source.role === "repair";
      if (holdsOne ? spareServers > 1 || !this.blocks(source, index) : !["burst", "switch"].includes(source.role))
        return false;
      if (this.has("sharing")) return false;
      if (name === "loss" || name === "blocking") return this.has("capacity", "balking", "workloadLimit");
      if (name === "abandonment") return this.has("patience");
      if (name === "failure") return this.has("capacity", "balking", "workloadLimit", "patience");
      return places > 0 && this.servers < Infinity && [...PERSONAL, ...BACKLOGS, "answeredWithin"].includes(name);
    });
    if (index === undefined) return undefined;
    const { places } = this.waiting(index);
    const order = PERSONAL.includes(name) ? { plain: 0, capped: 1, cap: this.capOf(source, places) } : FIRST;
    return { order, time: places < Infinity || this.load === 1 ? this.load : this.load / (1 - this.load) };
  }

  /** What remains of the dependences of all customers for those whom `work` selects. */
  private selected(found: Dependence[], { role }: DrawSource, work: WorkSelector): Dependence[] {
    const { from, to } = workRange(work);
    /** The selector bounds the draw, though perhaps only beyond all that a run sees. */
    const upTo = (cap: number, { plain }: Dependence): Dependence[] =>
      work.relation === "=" ? [] : [{ plain: 0, capped: plain, cap }];
    if (role === "reciprocal") return from > 0 ? found.flatMap((one) => upTo(1 / from, one)) : found;
    if (to === Infinity) return found;
    // Short services may escape the long ones of others, by pre-emption or at another server.
    const isSure = !this.preempts && (this.servers === 1 || !this.has("shortest"));
    return found.flatMap((one) => (one.isOwnWork ? upTo(to, one) : { ...one, isExact: one.isExact && isSure }));
  }

  private has(...features: Feature[]): boolean {
    return features.some((feature) => this.features.has(feature));
  }

  /** What an arrival finds is made up of all classes. */
  private classesOf({ name, class: index, work }: Subject): readonly number[] {
    if (work) return this.classes.filter((one) => work.classes.includes(one));
    if (index === undefined || name === "found" || name === "workFound") return this.classes;
    return this.classes.includes(index) ? [index] : [];
  }

  private ofClass(source: DrawSource, name: string, index: number, r: number): Dependence[] {
    const isOwn = (source.class ?? index) === index;
    switch (source.role) {
      case "reciprocal":
        return name === "slowdown" && isOwn ? this.ofSmallWork(index, r) : [];
      case "retrial":
        if (name === "totalDelay")
          return [{ plain: r, isExact: this.waiting(index).isCertain && !this.has("workloadLimit") }];
        return name === "orbit" ? [FIRST] : [];
      case "uptime":
        return name === "interarrival" || name === "throughput" ? [] : [FIRST];
      case "gap":
        return this.ofGap(name, r);
      case "burst":
      case "switch":
        return this.ofBurst(source, name, index, r);
      default:
        return isOwn || this.reachesOthers(source, name, index) ? this.ofHolding(source, name, index, r) : [];
    }
  }

  private ofGap(name: string, r: number): Dependence[] {
    const { model } = this;
    const isAlone =
      !this.has("per-class", "gapByCustomer") &&
      (model.kind !== "event" || !this.has("finite") || sourceCount(model) === 1);
    if (QUIET_TIMES.includes(name)) return [{ plain: r, isExact: isAlone }];
    // A server that needs several customers to start keeps the first of them through the next gap.
    const spansGaps = model.kind === "event" && neededToStart(model) > 1 && name !== "queueingWait";
    if (spansGaps && [...PERSONAL, "postponingWait", "accumulatingPeriod"].includes(name))
      return [{ plain: r, isExact: isAlone && !this.has("groups", "patience", "atCustomer", "schedule") }];
    return PERSONAL.includes(name) && !this.has("per-class") ? [] : [FIRST];
  }

  private ofBurst(source: DrawSource, name: string, index: number, r: number): Dependence[] {
    const { places, isCutOff, isExact } = this.waiting(index);
    const cap = this.capOf(source, places);
    if (WORKLOADS.includes(name) && source.role === "burst") return [{ plain: r + 1 }];
    const isWorkedOff = name === "busyPeriod" && isExact && places === Infinity;
    if (BUSY_TIMES.includes(name)) return [{ plain: r, isExact: name === "cycle" || isWorkedOff }];
    if (source.role === "switch" && PERSONAL.includes(name))
      return [
        isCutOff ? { plain: 0, capped: r + 1, cap } : { plain: r, capped: 1, cap, isExact: isExact && places > 0 },
      ];
    const grows = [...PERSONAL, ...BACKLOGS, ...WORKLOADS].includes(name);
    return [grows ? { plain: 1, capped: r, cap, isExact: isExact && name !== "orbit" } : FIRST];
  }

  /** For a draw that holds one server: a service, with or without its restarts, or a repair. */
  private ofHolding(source: DrawSource, name: string, index: number, r: number): Dependence[] {
    const { model, servers } = this;
    const { isCutOff, spareServers, ...waiting } = this.waiting(index);
    const isService = source.role === "service";
    const isOwn = (source.class ?? index) === index;
    const lasts = this.lastsAsDrawn(source);
    if (WORKLOADS.includes(name) && isService) {
      const isExact =
        lasts && !this.has("trace") && !this.isFinite && (name === "work" || !this.has("finite", "rateBySystem"));
      return [{ plain: this.isFinite ? r : r + 1, isExact }];
    }
    const blocks = this.blocks(source, index);
    const stopsDepartures = servers === 1 && blocks && !this.preempts;
    if (BUSY_TIMES.includes(name))
      return [{ plain: r, isExact: lasts && (name === "interdeparture" ? stopsDepartures : isService) }];
    if (name === "interarrival" || (name === "throughput" && waiting.places === Infinity)) return [];

    // Customers who never give up wait in the orbit as they would in an unlimited queue.
    const isPersistent =
      model.kind === "event" &&
      model.queue.retry?.probability === 1 &&
      this.has("capacity", "workloadLimit") &&
      !this.has("finite");
    const inOrbit = isPersistent && (name === "orbit" || name === "totalDelay");
    const places = inOrbit ? Infinity : waiting.places;
    const queues = blocks && places > 0 && servers < Infinity;
    const [cap, power] = [this.capOf(source, places), r / spareServers];
    const isExact = lasts && waiting.isExact && waiting.isCertain && !(inOrbit && this.has("patience"));
    if (!PERSONAL.includes(name)) {
      const grows = queues && (name === "orbit" ? inOrbit : [...BACKLOGS, ...WORKLOADS].includes(name));
      return [grows ? { plain: 1, capped: power, cap, isExact } : FIRST];
    }

    const found: Dependence[] = [];
    if (queues)
      found.push(
        isCutOff && !inOrbit ? { plain: 0, capped: 1 + power, cap } : { plain: power, capped: 1, cap, isExact },
      );
    const isSrpt = this.has("shortest") && this.has("resume");
    // Under SRPT a customer of size x waits only for work of at most that size (Schrage and Miller 1966).
    if (isSrpt && isOwn && isService && name !== "slowdown" && servers < Infinity && !isCutOff)
      found.push({ plain: (r + 1) / 2, isOwnWork: true, isExact: isExact && servers === 1 && places === Infinity });
    if (WAITS.includes(name)) return found;
    // A customer who is displaced stays for all of a later service.
    const isDisplaced =
      this.preempts &&
      servers < Infinity &&
      places > 0 &&
      (this.has("lifo") || (this.has("priority") && (source.class ?? 0) < index));
    if (isDisplaced)
      found.push({
        plain: r,
        isExact: lasts && servers === 1 && !this.has("finite", "renewal", "periodic", "trace", "schedule"),
      });
    if (isOwn && (name !== "slowdown" || !isService))
      found.push({ plain: r, isOwnWork: source.role !== "repair", isExact: lasts });
    // Under sharing a long service slows the others down for as long as it lasts.
    return this.has("round-robin") || (this.has("sharing") && (!isOwn || name === "slowdown"))
      ? [...found, FIRST]
      : found;
  }

  /** A wait that does not shrink with the work makes the slowdown of a customer as large as 1 / work. */
  private ofSmallWork(index: number, r: number): Dependence[] {
    const hasRoom = this.waiting(index).places > 0;
    const startsAtOnce = this.has("sharing") || (this.has("lifo", "shortest") && this.preempts);
    const isSettled = !this.has("atCustomer", "trace", "schedule");
    const needsOthers = this.model.kind === "event" && neededToStart(this.model) > 1;
    if (hasRoom && (needsOthers || this.has("clock", "setup", "shutdown", "activationTimer", "failures")))
      return [{ plain: r, isExact: isSettled && (needsOthers || this.has("setup") || this.waiting(index).isCertain) }];
    if (hasRoom && this.servers < Infinity && !startsAtOnce)
      return [{ plain: r, isExact: isSettled && this.waiting(index).isCertain }];
    // Work x is interrupted with a probability in proportion to x. A variance that diverges only as a logarithm, as it
    // then does for exponential work, leaves Student's interval valid (Giné, Götze and Mason 1997).
    const isInterrupted = this.has("failures") || (hasRoom && this.servers < Infinity && this.has("lifo"));
    return isInterrupted
      ? [{ plain: r - 1, ofVariance: 2 * r - 1 - 1e-9, isExact: isSettled && this.waiting(index).isCertain }]
      : [];
  }

  /** Whether the service of another class can matter to this one at all. */
  private reachesOthers(source: DrawSource, name: string, index: number): boolean {
    if (this.has("capacity", "balking", "workloadLimit", "rateBySystem", "speedBySystem")) return true;
    if (name === "utilisation" && this.waiting(index).places === Infinity) return false;
    return this.servers < Infinity && !this.outranks(index, source);
  }

  /** Whether a customer of this class pre-empts the one who made the draw. */
  private outranks(index: number, source: DrawSource): boolean {
    return this.has("priority") && this.preempts && index < (source.class ?? index);
  }

  /** Whether the draw keeps its server from every later arrival of this class until it ends. */
  private blocks(source: DrawSource, index: number): boolean {
    if (source.role === "repair") return true;
    if (this.has("priority")) return !this.outranks(index, source);
    return !this.preempts && !this.has("sharing", "round-robin");
  }

  /** Whether the draw is certain to hold its server for a time in proportion to it. */
  private lastsAsDrawn({ role, class: index = 0 }: DrawSource): boolean {
    if (role === "repair") return true;
    if (this.has("speedBySystem")) return false;
    if (role === "service") return !this.has("resample") || (this.has("priority") && index === this.classes[0]);
    return (
      !this.has(
        "servers",
        "capacity",
        "workloadLimit",
        "rateBySystem",
        "renewal",
        "modulated",
        "finite",
        "periodic",
        "trace",
      ) && this.waiting(index).isExact
    );
  }

  /** The draw that fills the queue. It counts customers if the source does, and is otherwise a time. */
  private capOf({ role, mean }: DrawSource, places: number): number {
    const cap = role === "burst" ? places : places / this.rate;
    return Math.max(cap || 0, Math.min(mean, Number.MAX_VALUE));
  }
}
