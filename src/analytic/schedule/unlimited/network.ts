/** Follows a flow of customers through a network of unlimited servers, one visit after another. */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { addScaled, largest } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { allValues } from "../../../scenario/model/classes.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { durationOf, intervalCount, spanOfSchedule } from "../../../scenario/model/schedule.js";
import type { ScheduledModel } from "../scheduled.js";
import { type Flow, merged, type Share, volumes } from "./flow.js";
import { type Curve, UnlimitedStation } from "./station.js";
import { OUTSIDE, Ways } from "./ways.js";

/** The error that one part of a flow may add, as a share of the customers of an interval or of the shortest service. */
const TOLERANCE = 1e-10;

/** The customers of each interval, and a bound on the error of each number. */
export interface Volumes {
  readonly byInterval: Float64Array;
  error: number;
}

/** All visits to a station in one class. */
export interface Visits {
  readonly station: number;
  readonly class: number;
  /** Their sum is the mean number present. */
  readonly present: Curve[];
  readonly arrived: Volumes;
  readonly departed: Volumes;
}

export interface Journeys {
  readonly visits: readonly Visits[];
  readonly done: Volumes;
  /** A bound on the error in any mean count that comes from ending the rounds of feedback. */
  readonly cutOff: number;
}

export class UnlimitedNetwork {
  private readonly stations: readonly UnlimitedStation[];
  /** The mean times of the shortest and of the longest service, but for those of 0. */
  private readonly shortest: number;
  private readonly longest: number;

  constructor(
    private readonly model: NetworkModel & ScheduledModel,
    private readonly limit: WorkLimit,
  ) {
    this.stations = model.stations.map(({ server }) => new UnlimitedStation(server, model.schedule, limit));
    const means = model.stations.flatMap(({ server }) =>
      [...new Set(server.scheduled?.time ?? [server.time])]
        .flatMap(allValues)
        .map((work) => distribution(work as DistributionSpec).mean / (server.speed as number)),
    );
    this.shortest = means.reduce((least, mean) => Math.min(least, mean || Infinity), Infinity);
    this.longest = largest(Float64Array.from(means));
  }

  /** For the customers who arrive in one class. */
  journeys(arrivals: Flow, arrivalClass: number): Journeys {
    const { model, limit } = this;
    const { schedule } = model;
    const [span, intervals] = [spanOfSchedule(schedule), intervalCount(schedule)];
    const ways = new Ways(model, arrivalClass);
    const none = (): Volumes => ({ byInterval: new Float64Array(intervals), error: 0 });
    const add = (sum: Volumes, flow: Flow, chance: Share[1] = () => 1): void => {
      addScaled(
        sum.byInterval,
        volumes(flow).map((volume, interval) => volume * chance(interval)),
        1,
      );
      sum.error += 2 * flow.error;
    };
    const [visits, due, done] = [new Map<number, Visits>(), new Map<number, Share[]>(), none()];
    const send = (from: number, flow: Flow): void => {
      // A customer of the backlog whose path leads to no station was never present, so it does not leave either.
      for (const [to, chance] of ways.after(from))
        if (to === OUTSIDE) add(done, from === OUTSIDE ? { ...flow, bursts: [] } : flow, chance);
        else due.set(to, [...(due.get(to) ?? []), [flow, chance]]);
    };
    const share = TOLERANCE * Math.min(this.shortest / span, 1 / intervals);
    let cutOff = 0;
    send(OUTSIDE, arrivals);
    // A stop that is sent more customers after its turn comes up again at the end of the map.
    for (const [stop, shares] of due) {
      due.delete(stop);
      const [station, classIndex] = [ways.stationOf(stop), ways.classOf(stop)];
      const own = visits.get(stop) ?? { station, class: classIndex, present: [], arrived: none(), departed: none() };
      visits.set(stop, own);
      const coming = new Float64Array(intervals);
      for (const [flow, chance] of shares)
        for (const [interval, volume] of volumes(flow).entries()) coming[interval] += volume * chance(interval);
      // A time is rounded to the digits that the span leaves it, which moves so many arrivals.
      const noise = 4 * Number.EPSILON * span * largest(coming.map((volume, i) => volume / durationOf(schedule, i)));
      const tolerance = share * (total(own.arrived.byInterval) + total(coming)) + noise;
      if (total(coming) <= 0.01 * tolerance) {
        // Each of those left out is in one place at a time. With `repeat`, those of several periods may be present.
        cutOff += Math.max(0, total(coming)) * (schedule.repeat ? 100 * (1 + this.longest / span) : 1);
        continue;
      }
      const flow = merged(shares, schedule.bounds, tolerance, limit);
      const passage = this.stations[station].pass({ ...flow, error: flow.error + noise }, classIndex, tolerance);
      own.present.push(...passage.present);
      add(own.arrived, flow);
      add(own.departed, passage.departures);
      send(stop, passage.departures);
    }
    return { visits: [...visits.values()], done, cutOff };
  }
}
