/**
 * What unlimited servers make of a flow. The mean number present is the integral over the past of the rate of arrival
 * times the chance that the work is not yet done (Eick, Massey and Whitt 1993). Here time is counted in the work that a
 * server has done, which takes care of the speed.
 */
import type { DistributionSpec } from "../../../distributions/spec.js";
import { lazyBy } from "../../../numerics/lazy.js";
import {
  averageOf,
  derivative,
  fitSum,
  PANEL_SIZE,
  type Panel,
  panelAt,
  type Term,
  valueAt,
} from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import { firstInteger } from "../../../numerics/roots.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { ofClass } from "../../../scenario/model/classes.js";
import type { EventModel, Schedule } from "../../../scenario/model/model.js";
import { durationOf, intervalCount, valueIn } from "../../../scenario/model/schedule.js";
import { type Burst, type Flow, passedBy, volumes } from "./flow.js";
import { LEAST_TAIL, Work } from "./work.js";

/** With `repeat`, the earlier periods are summed as an integral, which may be off by so many times the tolerance. */
const PAST_TOLERANCE = 100;
const MOST_PERIODS = 1e6;
const TERM_SIZE = 40;
const WHAT = "following the mean counts over time";

/** A mean count over time, by interval. */
export type Curve = readonly (readonly Panel[])[];

export interface Passage {
  /** Their sum is the mean number present. */
  readonly present: readonly Curve[];
  readonly departures: Flow;
}

export class UnlimitedStation {
  /** The work that a server has done by each bound of the schedule. */
  private readonly clock: Float64Array;
  private readonly period: number;
  private held = 0;

  constructor(
    private readonly server: EventModel["server"],
    private readonly schedule: Schedule,
    private readonly limit: WorkLimit,
  ) {
    this.clock = schedule.bounds.map((time) => time * (server.speed as number));
    for (let i = 0; server.scheduled?.speed && i < intervalCount(schedule); i++)
      this.clock[i + 1] = this.clock[i] + durationOf(schedule, i) * (valueIn(server, "speed", i) as number);
    this.period = this.clock[this.clock.length - 1];
  }

  private readonly workOf = lazyBy((spec: DistributionSpec) => {
    const work = new Work(spec, this.period * (this.schedule.repeat ? 4 * MOST_PERIODS : 1), this.limit);
    this.hold(work.size);
    return work;
  });

  /** `tolerance` is the error in customers that one part of the flow may add. */
  pass(flow: Flow, classIndex: number, tolerance: number): Passage {
    const { clock, period, limit } = this;
    const { bounds, repeat } = this.schedule;
    const workIn = (interval: number): Work =>
      this.workOf(ofClass(valueIn(this.server, "time", interval), classIndex) as DistributionSpec);
    const memoryOf = lazyBy((work: Work) =>
      repeat ? this.memoryOf(work, (PAST_TOLERANCE * tolerance) / total(volumes(flow))) : { periods: 0, error: 0 },
    );
    const [terms, steps]: Term[][] = [[], []];
    let error = flow.error;
    for (const [interval, panels] of flow.passed.entries())
      for (const panel of panels) {
        const size = valueAt(panel, panel.to) - valueAt(panel, panel.from);
        const own = rescaled(panel, interval, bounds, clock);
        if (size === 0 || own.to <= own.from) continue;
        const work = workIn(interval);
        const { periods, error: ofPast } = memoryOf(work);
        const rate = derivative(own);
        limit.hold(this.held + TERM_SIZE * (terms.length + 2 * periods), WHAT);
        for (let back = 0; back <= periods; back++) terms.push(...termsOf(rate, size, work, back * period));
        if (!repeat || work.time.work.max < periods * period) continue;
        const centre = own.to - ((averageOf(own) - valueAt(own, own.from)) / size) * (own.to - own.from);
        const age = (periods + 0.5) * period - Math.min(own.to, Math.max(own.from, centre));
        terms.push({ from: 0, to: period, at: (now) => (size * (work.time.mean - work.done(now + age))) / period });
        error += Math.abs(size) * ofPast;
      }
    const bursts = flow.bursts.flatMap((burst) => this.follow(burst, workIn(burst.interval), terms, steps));

    const fitted = (parts: readonly Term[]): Curve =>
      fitSum(parts, clock, () => tolerance, limit).map((panels, interval) => {
        this.hold(2 * PANEL_SIZE * panels.length);
        return panels.map((panel) => rescaled(panel, interval, clock, bounds));
      });
    const present = fitted(terms);
    let misfit = 0;
    // An error in the number who have come moves the number present by at most twice as much.
    const withError = present.map((panels) =>
      panels.map((panel) => {
        misfit = Math.max(misfit, panel.error);
        return panel.series.some((own) => own !== 0) ? { ...panel, error: panel.error + 2 * error } : panel;
      }),
    );
    const passed = present.map((panels, interval) => departed(flow.passed[interval], panels, limit));
    return {
      present: steps.length > 0 ? [withError, fitted(steps)] : [withError],
      departures: { passed, bursts, error: error + misfit },
    };
  }

  /** Adds the number present of a burst to the `terms`, or to the `steps` for the atoms of its work, which give bursts. */
  private follow({ interval, time, size }: Burst, work: Work, terms: Term[], steps: Term[]): Burst[] {
    const { clock } = this;
    const { bounds } = this.schedule;
    const from = moved(time, interval, bounds, clock);
    if (!work.time.isDiscrete)
      terms.push({
        from,
        to: from + work.time.work.max,
        error: size * LEAST_TAIL,
        at: (now) => size * work.continuousTail(now - from),
        kinksNear: (now) => work.kinksNear(now - from).map((kink) => from + kink),
      });
    this.hold(TERM_SIZE * work.time.atoms().length);
    return work.time.atoms().flatMap(({ weight, shift }) => {
      const to = from + shift;
      steps.push({ from, to, error: size * weight * 1e-14, at: () => size * weight });
      // A service that ends on a bound, but for rounding, ends in the interval that starts there.
      const next = firstInteger((n) => n >= clock.length || clock[n] > to * (1 + 1e-13)) - 1;
      if (next === clock.length - 1) return [];
      return { interval: next, time: moved(to, next, clock, bounds), size: size * weight };
    });
  }

  /**
   * How many past periods are followed one by one, and the error for each customer of a period in taking the others as
   * an integral. That error is at most the tail, and far less where the tail falls slowly and smoothly.
   */
  private memoryOf({ time: { work }, kinks }: Work, allowed: number): { periods: number; error: number } {
    const { period } = this;
    for (let periods = 1; periods <= MOST_PERIODS; periods = Math.ceil(1.5 * periods)) {
      const age = (periods - 0.5) * period;
      const isSmooth = periods > 8 && work.decay === 0 && !kinks.some((kink) => kink > age / 2);
      const error = work.tail(age) - (isSmooth ? work.tail(age + period) : 0);
      if (error <= (work.decay === 0 ? allowed : 1e-4 * allowed)) return { periods, error };
    }
    throw new Unsolved("the work lasts for too many periods of the schedule");
  }

  private hold(doubles: number): void {
    this.held += doubles;
    this.limit.hold(this.held, WHAT);
  }
}

/** The number present of the `size` customers who come at this rate, `earlier` than the panel says: while they come, and after. */
function termsOf(rate: Panel, size: number, work: Work, earlier: number): Term[] {
  const [from, to] = [rate.from - earlier, rate.to - earlier];
  const at = (now: number): number => work.present(rate, now + earlier);
  const kinksNear = (now: number): number[] =>
    [from, to].flatMap((start) => work.kinksNear(now - start).map((kink) => start + kink));
  const error = Math.abs(size) * LEAST_TAIL;
  const after = { from: to, to: to + work.time.work.max, error, at, kinksNear };
  return earlier > 0 ? [after] : [{ from, to, error, at, kinksNear }, after];
}

/** Those who have left since the start of an interval: those who have come, less the rise in the number present. */
function departed(arrived: readonly Panel[], present: readonly Panel[], limit: WorkLimit): Panel[] {
  let [sum, noise] = [0, 0];
  const panels = present.map((panel) => {
    const { from, to } = panel;
    const source = arrived[panelAt(arrived, (from + to) / 2)];
    const excess = (time: number): number => (source ? valueAt(source, time) : 0) - valueAt(panel, time);
    const offset = sum - excess(from);
    sum = offset + excess(to);
    noise += 64 * Number.EPSILON * (Math.abs(valueAt(panel, from)) + passedBy(arrived, to));
    const term = { from: -Infinity, to: Infinity, at: (time: number) => offset + excess(time) };
    return fitSum([term], [from, to], () => Infinity, limit)[0][0];
  });
  return sum > noise ? panels : [];
}

/** A point of an interval, from one scale of time to another. The bounds of the interval map exactly. */
function moved(x: number, interval: number, from: Float64Array, to: Float64Array): number {
  const share = (x - from[interval]) / (from[interval + 1] - from[interval]);
  return share >= 1 ? to[interval + 1] : to[interval] + Math.max(0, share) * (to[interval + 1] - to[interval]);
}

function rescaled(panel: Panel, interval: number, from: Float64Array, to: Float64Array): Panel {
  return { ...panel, from: moved(panel.from, interval, from, to), to: moved(panel.to, interval, from, to) };
}
