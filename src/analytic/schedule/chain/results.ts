/** The figures of a chain under a schedule, for the whole of it or for one interval. */
import { lazy } from "../../../numerics/lazy.js";
import { mixPairs, pmfMoment, proportions, total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { hasAny } from "../../../scenario/model/features.js";
import { type QueueAndServer, replicaCount } from "../../../scenario/model/network.js";
import { reachOf } from "../../../scenario/model/reach.js";
import { valueIn } from "../../../scenario/model/schedule.js";
import { TINY } from "../../event/shared/real-laws.js";
import { constantLaw, pmfLaw } from "../../shared/laws.js";
import type { ByName, NamedResults } from "../../shared/solution.js";
import { EXACT_ONE, EXACT_ZERO, isExactZero, ratio, rounded } from "../../shared/values.js";
import { type Law, Meaningless, type Value } from "../../solver.js";
import type { ScheduledModel } from "../scheduled.js";
import type { Course, Span } from "./course.js";
import type { Amount, Subject } from "./rules.js";

const ROUNDING = 1e-10;
const FAILURES: readonly Amount[] = ["loss", "abandonment", "timeouts"];
const BY_ARRIVAL = "its Markov chain does not tell in which interval those customers arrived";
const BACKLOG_MIXED = "its Markov chain does not tell the backlog from other customers";

/** The figures of one station, or from end to end, and of one class or of all. */
export class CourseResults {
  private readonly own?: QueueAndServer;
  private readonly replicas: number;

  /** The `course` is asked for only by a figure that it gives. */
  constructor(
    private readonly model: ScheduledModel,
    private readonly subject: Subject,
    private readonly course: () => Course,
  ) {
    const station = model.kind === "network" ? model.stations[subject.station ?? -1] : undefined;
    this.own = model.kind === "event" ? model : station;
    this.replicas = station ? replicaCount(station) : 1;
  }

  named(interval?: number): NamedResults {
    const { model, own } = this;
    const throughput = (): Value => this.perTime("served", interval);
    const share =
      (possible: unknown, ...names: Amount[]) =>
      (): Value =>
        this.share(names, Boolean(possible), interval);
    const delay = (): Value => this.meanTime((span) => this.meanCount("system", span), interval);
    const system = (): Law => this.law("system", this.spans(interval));
    if (!own) {
      const possible = [hasAny(model, "capacity", "balking"), hasAny(model, "patience"), hasAny(model, "timeout")];
      const causes = Object.fromEntries(FAILURES.map((name, n) => [name, share(possible[n], name)]));
      const failure = share(possible.includes(true), ...FAILURES);
      return { laws: { system }, means: { delay }, scalars: { throughput, failure, ...causes } };
    }

    const { queue, server } = own;
    const isAll = this.subject.class === undefined;
    const hasLine = queue.capacity !== 0 || model.schedule.backlog > 0 || server.failures !== undefined;
    const nobodyWaits =
      !server.batch && !server.activation && (queue.discipline === "sharing" || !hasLine || server.count === Infinity);
    const refuses = queue.capacity !== undefined || queue.join !== undefined;
    const count = (name: string) => (): Law => this.law(name, this.spans(interval));
    const perServer = (name: Amount) => (): Value | undefined => {
      if (server.count === Infinity) return undefined;
      const spans = this.spans(interval);
      const servers = total(spans.map(({ duration }, i) => duration * valueIn(server, "count", interval ?? i)));
      if (servers === 0) throw new Meaningless("there are no servers");
      const used = this.sum([name], spans);
      if (isExactZero(used)) return used;
      const most = rounded(
        total(spans.map(({ duration, cutOff }) => duration * cutOff)) * server.count * this.replicas,
      );
      return rounded(used.value / servers / this.replicas, ROUNDING, most.value / servers + TINY);
    };
    const ofStation: ByName<Value> = {
      blocking: () => this.share(["refused"], refuses, interval),
      attempts: () => {
        const { value, error } = this.share(["retried"], queue.retry !== undefined, interval);
        return queue.retry ? { value: 1 + value, error } : EXACT_ONE;
      },
      asleep: isAll && (() => this.perTime("asleep", interval)),
      batchRate: isAll && (() => this.perTime("services", interval)),
      fill: () => {
        const size = server.batch && isAll ? this.law("batchSize", this.spans(interval)).mean() : undefined;
        return size && ratio(size, rounded(server.batch?.max ?? 1));
      },
    };
    const isEvent = model.kind === "event";
    return {
      laws: {
        system,
        serving: count("serving"),
        queue: nobodyWaits ? () => constantLaw(0) : count("queue"),
        orbit: queue.retry ? count("orbit") : () => constantLaw(0),
        found: isEvent && isAll && count("found"),
        batchSize: isEvent && isAll && count("batchSize"),
      },
      means: {
        wait: () =>
          nobodyWaits ? this.zeroWait(interval) : this.meanTime((span) => span.amount("fresh", this.subject), interval),
        delay,
        totalDelay: !queue.retry && delay,
      },
      scalars: {
        ...(isEvent && ofStation),
        throughput,
        utilisation: perServer("busy"),
        blocked: hasAny(model, "block") ? perServer("blocked") : () => EXACT_ZERO,
        down: server.failures ? isAll && perServer("down") : () => EXACT_ZERO,
        loss: share(refuses && queue.retry?.probability !== 1, "loss"),
        abandonment: share(queue.patience && !nobodyWaits, "abandonment"),
      },
    };
  }

  private spans(interval?: number): readonly Span[] {
    const all = this.course().intervals();
    return interval === undefined ? all : [all[interval]];
  }

  /** Those who come after the end count in the last interval. This throws if some are never served. */
  private withEmptying(interval?: number): readonly Span[] {
    const after = this.course().emptying();
    const isLast = interval === undefined || interval === this.course().intervals().length - 1;
    return isLast ? [...this.spans(interval), ...after] : this.spans(interval);
  }

  /** Whether what the chain has not met in these spans cannot happen in them, rather than being too rare to meet. */
  private rulesOut(spans: readonly Span[]): boolean {
    if (spans.every(({ isComplete }) => isComplete)) return true;
    const { station, class: who } = this.subject;
    if (this.model.kind !== "network" || station === undefined) return false;
    return !reachOf(this.model).classesAt[station].some((own) => (who ?? own) === own);
  }

  /** The highest rate of arrivals and departures, which is taken to hold in the states that are left out. */
  private readonly pace = lazy(() =>
    this.spans().reduce(
      (most, span) => Math.max(most, span.amount("arrived", this.subject) + span.amount("served", this.subject)),
      0,
    ),
  );

  /** Customers who are left out count once more, since they may cause these events at any later time. */
  private sum(names: readonly Amount[], spans: readonly Span[]): Value {
    const value = total(spans.flatMap((span) => names.map((name) => span.duration * span.amount(name, this.subject))));
    if (value === 0 && this.rulesOut(spans)) return EXACT_ZERO;
    const inPass = spans.slice(0, spans.length > 1 ? this.spans().length : 1);
    return rounded(
      value,
      ROUNDING,
      2 * total(inPass.map(({ duration, cutOff }) => duration * cutOff)) * this.pace() + TINY,
    );
  }

  private perTime(name: Amount, interval?: number): Value {
    const spans = this.spans(interval);
    const time = total(spans.map(({ duration }) => duration));
    const { value, error } = this.sum([name], spans);
    if (isExactZero({ value, error })) return EXACT_ZERO;
    return {
      value: value / time,
      error: name === "asleep" ? ROUNDING * (value / time) + spans[spans.length - 1].cutOff : error / time,
    };
  }

  /** The share of the customers to whom one of these events happens, which is 0 unless that is `possible`. */
  private share(names: readonly Amount[], possible: boolean, interval?: number): Value {
    const { model, own } = this;
    const isFirst = names[0] === "refused";
    const spans = isFirst ? this.spans(interval) : this.withEmptying(interval);
    const arrived = this.sum(["arrived"], spans);
    const hasBacklog = model.schedule.backlog > 0;
    if (possible || model.kind === "network") {
      const isAtArrival = own
        ? isFirst || (names[0] === "loss" && !own.queue.retry && !(own.queue.join && hasAny(model, "block")))
        : !this.leaveEarly();
      const countsBacklog = hasBacklog && (model.kind === "network" || !isAtArrival);
      if (possible && countsBacklog) throw new Unsolved(BACKLOG_MIXED);
      if (possible && !isAtArrival && interval !== undefined) throw new Unsolved(BY_ARRIVAL);
    }
    if (arrived.value === 0) throw new Meaningless("nobody arrives");
    return possible ? ratio(this.sum(names, spans), arrived) : EXACT_ZERO;
  }

  /** Where nobody waits, the wait is 0 if anybody gets in. */
  private zeroWait(interval?: number): Value {
    const spans = this.withEmptying(interval);
    const [arrived, refused] = (["arrived", "refused"] as const).map((name) => this.sum([name], spans).value);
    if (arrived === 0) throw new Meaningless("nobody arrives");
    if (arrived - refused > ROUNDING * arrived) return EXACT_ZERO;
    throw new Unsolved("nobody gets in at the first attempt");
  }

  private readonly leaveEarly = lazy(() => this.sum(["early"], this.withEmptying()).value > 0);

  /** By Little's law, over a period or until all have left. */
  private meanTime(present: (span: Span) => number, interval?: number): Value {
    if (interval !== undefined) throw new Unsolved(BY_ARRIVAL);
    if (this.model.schedule.backlog > 0) throw new Unsolved(BACKLOG_MIXED);
    if (this.leaveEarly()) throw new Unsolved("Little's law does not give it, since some customers leave early");
    const spans = this.withEmptying();
    const served = this.sum(["served"], spans);
    if (served.value === 0) throw new Meaningless("nobody is served");
    const time = total(spans.map((span) => span.duration * present(span)));
    if (time === 0 && this.rulesOut(spans)) return EXACT_ZERO;
    const unseen = spans.map((span) => span.duration * span.cutOff * 2 * span.masses("system", this.subject).length);
    return ratio(rounded(time, ROUNDING, total(unseen)), served);
  }

  private meanCount(name: string, span: Span): number {
    return pmfMoment(span.masses(name, this.subject));
  }

  private law(name: string, spans: readonly Span[]): Law {
    const masses = mixPairs(spans.map((span) => [span.masses(name, this.subject), span.duration]));
    if (total(masses) === 0) throw new Meaningless(name === "found" ? "nobody arrives" : "no service ends");
    if (total(masses.subarray(1)) === 0 && this.rulesOut(spans)) return constantLaw(0);
    const isAtEvents = name === "found" || name === "batchSize";
    const missing = total(spans.map(({ duration, cutOff }) => duration * cutOff)) * (isAtEvents ? this.pace() : 1);
    return pmfLaw(proportions(masses), {
      relativeError: ROUNDING,
      absoluteError: (2 * missing) / total(masses) + TINY,
    });
  }
}
