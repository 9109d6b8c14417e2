/** The figures of a network of unlimited servers, for the whole schedule or for one interval. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Quantity, Scalar } from "../../../scenario/measures/measure.js";
import { ofClass, streamOf } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { entriesOf, successorsOf } from "../../../scenario/model/network-graph.js";
import { durationOf, intervalCount, spanOfSchedule, valueIn } from "../../../scenario/model/schedule.js";
import { serviceLaw } from "../../event/shared/real-laws.js";
import { trafficOf } from "../../network/traffic/index.js";
import { constantLaw, derivedLaw, mixtureLaw } from "../../shared/laws.js";
import { EXACT_ONE, EXACT_ZERO, rounded } from "../../shared/values.js";
import { type Law, Meaningless, type Solution, type Value } from "../../solver.js";
import type { ScheduledModel } from "../scheduled.js";
import { countLaw } from "./count-law.js";
import type { Flow } from "./flow.js";
import { type Journeys, UnlimitedNetwork, type Visits, type Volumes } from "./network.js";
import { LEAST_TAIL } from "./work.js";

const COST = 30;
const NEVER = ["loss", "abandonment", "blocking", "failure", "timeouts"];

/** Without a station, the figure is from end to end, and the class is that of arrival. */
type Subject = Pick<Quantity | Scalar, "station" | "class">;

export class UnlimitedResults {
  private readonly intervals: readonly number[];
  private readonly network = lazy(() => new UnlimitedNetwork(this.model, this.limit));

  /** With `isStation`, every figure is that of the only station. */
  constructor(
    private readonly model: NetworkModel & ScheduledModel,
    private readonly isStation: boolean,
    private readonly limit: WorkLimit,
  ) {
    this.intervals = Array.from({ length: intervalCount(model.schedule) }, (_, interval) => interval);
  }

  solution(interval?: number): Solution {
    const subject = (given: Subject): Subject => (this.isStation ? { ...given, station: 0 } : given);
    return {
      cost: COST,
      law: (quantity) => this.law(quantity.name, subject(quantity), interval),
      moment: (quantity, which) =>
        quantity.name === "delay" && which === "mean" && subject(quantity).station === undefined
          ? this.meanDelay(quantity.class, interval)
          : undefined,
      scalar: (scalar) => this.scalar(scalar.name, subject(scalar), interval),
      inInterval: (own) => this.solution(own),
    };
  }

  private law(name: string, subject: Subject, interval?: number): Law | undefined {
    if (name === "system" || name === "serving") {
      const laws = this.counts(subject);
      if (interval !== undefined) return laws(interval);
      const { schedule } = this.model;
      return mixtureLaw(this.intervals.map((own) => [durationOf(schedule, own) / spanOfSchedule(schedule), laws(own)]));
    }
    if (name === "queue" || name === "orbit") return constantLaw(0);
    if (subject.station === undefined) return undefined;
    if (name === "wait") return this.ofVisitors(constantLaw(0), subject, interval);
    return name === "delay" || name === "totalDelay" ? this.delay(subject, interval) : undefined;
  }

  private scalar(name: string, subject: Subject, interval?: number): Value | undefined {
    if (name === "blocked" || name === "down") return EXACT_ZERO;
    if (NEVER.includes(name)) return this.ofVisitors(EXACT_ZERO, subject, interval);
    if (name === "answeredWithin" || name === "attempts") return this.ofVisitors(EXACT_ONE, subject, interval);
    if (name !== "throughput") return undefined;
    const { schedule } = this.model;
    const journeys = [...this.arrivals(subject), ...this.backlog(subject)];
    const ends = subject.station === undefined ? journeys.map(({ done }) => done) : at(journeys, subject).map(departed);
    const { value, error } = sumOf(ends, interval);
    const time = interval === undefined ? spanOfSchedule(schedule) : durationOf(schedule, interval);
    return rounded(value / time, 1e-12, (error + total(journeys.map(({ cutOff }) => cutOff))) / time);
  }

  /** The mean arrivals of a class in each interval. */
  private readonly offered = lazyBy((classIndex: number): Float64Array => {
    const { model } = this;
    const process = streamOf(model, classIndex)?.arrivals;
    const share = model.classes?.shares?.[classIndex] ?? 1;
    return Float64Array.from(this.intervals, (own) =>
      process?.process === "poisson"
        ? share * (valueIn(process, "rate", own) as number) * durationOf(model.schedule, own)
        : 0,
    );
  });

  private readonly ofArrivals = lazyBy((classIndex: number): Journeys => {
    const { bounds } = this.model.schedule;
    const passed: Flow["passed"] = Array.from(this.offered(classIndex), (size, own) =>
      size > 0 ? [{ from: bounds[own], to: bounds[own + 1], series: [size / 2, size / 2], error: 0 }] : [],
    );
    return this.network().journeys({ passed, bursts: [], error: 0 }, classIndex);
  });

  private readonly ofBacklog = lazyBy((classIndex: number): Journeys => {
    const { classes, paths, schedule } = this.model;
    const sizes = paths.map((_, index) => classes?.shares?.[index] ?? (classes ? total(this.offered(index)) : 1));
    if (total(sizes) === 0) throw new Unsolved("nobody arrives, so the classes of the backlog are not known");
    const bursts = [{ interval: 0, time: 0, size: (schedule.backlog * sizes[classIndex]) / total(sizes) }];
    return this.network().journeys({ passed: this.intervals.map(() => []), bursts, error: 0 }, classIndex);
  });

  private arrivalClasses({ station, class: who }: Subject): number[] {
    const isOwn = who !== undefined && (station === undefined || !hasAny(this.model, "becomes"));
    return isOwn ? [who] : [...this.model.paths.keys()];
  }

  private arrivals(subject: Subject): Journeys[] {
    return this.arrivalClasses(subject).map(this.ofArrivals);
  }

  private backlog(subject: Subject): Journeys[] {
    return this.model.schedule.backlog > 0 ? this.arrivalClasses(subject).map(this.ofBacklog) : [];
  }

  private readonly counts = lazyBy(
    (subject: Subject) => {
      const { bounds, backlog } = this.model.schedule;
      const journeys = [this.arrivals(subject), this.backlog(subject)];
      const cutOff = total(journeys.flat().map((own) => own.cutOff));
      const curves = journeys.map((own) => at(own, subject).flatMap(({ present }) => present));
      return lazyBy((interval: number) => {
        const [arrived, left] = curves.map((own) => own.flatMap((curve) => curve[interval]));
        return countLaw(
          { from: bounds[interval], to: bounds[interval + 1], arrived, left, backlog, cutOff },
          this.limit,
        );
      });
    },
    (subject) => `${subject.station},${subject.class}`,
  );

  /** Whether visits after the end of one pass, which are not followed, count among those of this interval. */
  private hasLateVisits(station: number, interval = this.intervals.length - 1): boolean {
    return interval === this.intervals.length - 1 && this.visitedLate().has(station);
  }

  private readonly visitedLate = lazy(() => {
    const { paths, schedule } = this.model;
    const later = paths.flatMap((path) => entriesOf(path[0]?.type === "route" ? path.slice(1) : path));
    return new Set(schedule.repeat ? [] : [...successorsOf(this.model).flat(), ...later]);
  });

  /** A figure that is the same for every customer, if there are any. */
  private ofVisitors<T>(figure: T, subject: Subject, interval?: number): T {
    const { station } = subject;
    const isVisited =
      station === undefined || this.isStation
        ? this.arrivalClasses(subject).some(
            (own) => sumOf([{ byInterval: this.offered(own), error: 0 }], interval).value > 0,
          )
        : sumOf(
            at(this.arrivals(subject), subject).map(arrived),
            this.hasLateVisits(station, interval) ? undefined : interval,
          ).value > 0;
    if (isVisited) return figure;
    if (station !== undefined && this.hasLateVisits(station, interval))
      throw new Unsolved("nobody gets here before the end, and later visits are not followed");
    throw new Meaningless("nobody arrives");
  }

  private readonly serviceOf = lazyBy((station: number) =>
    lazyBy((work: DistributionSpec) => serviceLaw(work, this.model.stations[station].server.speed as number)),
  );

  /** The work in force, mixed over the classes and intervals by their visits. */
  private delay(subject: Subject, interval?: number): Law {
    const station = subject.station as number;
    const { server } = this.model.stations[station];
    if (server.scheduled?.speed) throw new Unsolved("it is not solved at unlimited servers whose speed changes");
    const visits = at(this.arrivals(subject), subject);
    const weights = new Map<DistributionSpec, number>();
    for (const { class: who, arrived } of visits)
      for (const own of interval === undefined ? this.intervals : [interval]) {
        const work = ofClass(valueIn(server, "time", own), who) as DistributionSpec;
        weights.set(work, (weights.get(work) ?? 0) + Math.max(0, arrived.byInterval[own]));
      }
    const works = this.ofVisitors(weights, subject, interval);
    if (works.size === 1) return this.serviceOf(station)([...works.keys()][0]);
    if (this.hasLateVisits(station, interval))
      throw new Unsolved("it depends on the visits after the end, which are not followed");
    const { value: sum, error } = sumOf(visits.map(arrived), interval);
    const parts = [...works].map(([work, weight]): [number, Law] => [weight / sum, this.serviceOf(station)(work)]);
    const mixed = mixtureLaw(parts);
    return derivedLaw((figure) => {
      this.limit.spend(300 * parts.length, "mixing the laws of the intervals");
      const most = error > 0 ? parts.reduce((top, [, law]) => Math.max(top, figure(law).value), 0) : 0;
      return rounded(figure(mixed).value, 0, figure(mixed).error + (4 * error * most) / sum);
    });
  }

  /** Where only the rates of arrival change, every customer of a class fares as it would without the schedule. */
  private meanDelay(who: number | undefined, interval?: number): Value {
    const { model } = this;
    if (hasAny(model, "scheduledTime", "scheduledSpeed", "scheduledRoute"))
      throw new Unsolved("from end to end it is solved only where the work, the speeds and the routes do not change");
    const classes = this.ofVisitors(this.arrivalClasses({ class: who }), { class: who }, interval);
    const sizes = classes.map((own) => sumOf([{ byInterval: this.offered(own), error: 0 }], interval).value);
    const delays = classes.map((own, n) => sizes[n] && sizes[n] * this.meanDelayOf(own));
    return rounded(total(delays) / total(sizes), 1e-11 + trafficOf(model).error);
  }

  private readonly meanDelayOf = lazyBy((arrivalClass: number) =>
    total(
      trafficOf(this.model)
        .visitsOf(arrivalClass)
        .map(({ station, class: who, count }) => {
          const { time, speed } = this.model.stations[station].server;
          return (count * distribution(ofClass(time, who) as DistributionSpec).mean) / (speed as number);
        }),
    ),
  );
}

/** From end to end, that is all the visits. */
function at(journeys: readonly Journeys[], { station, class: who }: Subject): Visits[] {
  const all = journeys.flatMap(({ visits }) => visits);
  return station === undefined ? all : all.filter((own) => own.station === station && (who ?? own.class) === own.class);
}

function arrived(visits: Visits): Volumes {
  return visits.arrived;
}

function departed(visits: Visits): Volumes {
  return visits.departed;
}

/** The customers of one interval, or of all. A flow has none at all only where that is so but for rounding. */
function sumOf(parts: readonly Volumes[], interval?: number): Value {
  const sizes = parts.map(({ byInterval }) => (interval === undefined ? total(byInterval) : byInterval[interval]));
  return {
    value: Math.max(0, total(sizes)),
    error: total(parts.map(({ error }, n) => (sizes[n] === 0 ? LEAST_TAIL : error))),
  };
}
